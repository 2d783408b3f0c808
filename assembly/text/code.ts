// Binaries are embedded as printable ASCII with whole characters for each byte. Base64 would shift repeated runs against
// each other, and gzip to a quarter more. The text starts with the 256 bytes, the commonest first, and then gives each
// byte's rank. A number below SHORT takes one character, and any other two.

export const FIRST = 35;
export const SHORT = 90;

/** A handle on a record or an array of the kernels. Only this folder knows that it is an address. */
export type Pointer<Kind extends string> = number & { readonly kind?: Kind };

export type FloatsPointer = Pointer<"F64s">;
export type IntegersPointer = Pointer<"I32s">;

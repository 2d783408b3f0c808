/** The seeds from 1 on. The bounds-checked kernels are several times slower, and get a third of them. */
export function seedsUpTo(count) {
  return Array.from({ length: Math.ceil(process.env.CHECKED_KERNELS ? count / 3 : count) }, (_, k) => k + 1);
}

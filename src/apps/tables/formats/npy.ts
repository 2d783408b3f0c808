import { cellCount } from "../../../core/model/sizes.js";
import type { Numbers, StridedTensor } from "../../../index.js";
import { quote, UsageError } from "../errors.js";
import { isArchive, openArchive } from "./archive.js";
import { type InputFile, MOST_BINARY_BYTES, startsWith } from "./bytes.js";

type ArrayType = new (buffer: ArrayBuffer, offset: number, length: number) => Numbers;

const TYPES: Record<string, ArrayType> = {
  f2: Uint16Array,
  f4: Float32Array,
  f8: Float64Array,
  i1: Int8Array,
  i2: Int16Array,
  i4: Int32Array,
  i8: BigInt64Array,
  b1: Uint8Array,
  u1: Uint8Array,
  u2: Uint16Array,
  u4: Uint32Array,
  u8: BigUint64Array,
};

export function isNpy(file: InputFile): boolean {
  return startsWith(file, "934e554d5059") || /\.npy$/i.test(file.name);
}

/** The array that `file.npz#name` names, or the archive's only one. Any other file comes back as it is. */
export async function unpackArray(file: InputFile): Promise<InputFile> {
  if (!isArchive(file)) return file;
  const archive = await openArchive(file, MOST_BINARY_BYTES);
  const arrays = archive.members.filter((member) => member.endsWith(".npy")).map((member) => member.slice(0, -4));
  if (arrays.length === 0) return file;
  const wanted = file.part?.replace(/\.npy$/, "") ?? (arrays.length === 1 ? arrays[0] : undefined);
  if (wanted === undefined || !arrays.includes(wanted))
    throw new UsageError(
      `${file.name} holds the arrays ${arrays.map(quote).join(", ")}; name one, as in ${file.name}#${arrays[0]}.`,
    );
  return { name: `${file.name}#${wanted}`, bytes: await archive.unpack(`${wanted}.npy`) };
}

function fromHalfPrecision(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const size =
    exponent === 31
      ? fraction
        ? Number.NaN
        : Infinity
      : exponent
        ? (1024 + fraction) * 2 ** (exponent - 25)
        : fraction * 2 ** -24;
  return bits >> 15 ? -size : size;
}

function swapBytes(bytes: Uint8Array, width: number): void {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const held = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = held;
    }
  }
}

/** Reads versions 1 to 3 of NumPy's format, without copying the values where they are aligned. */
export function readNpy(file: InputFile): StridedTensor {
  const { name, bytes } = file;
  const damaged = (cause: string): UsageError => new UsageError(`${name} ${cause}; write it again with numpy.save.`);
  if (!startsWith(file, "934e554d5059") || bytes.length < 12 || bytes[6] < 1 || bytes[6] > 3)
    throw damaged("is not a .npy file of version 1 to 3");
  const headerStart = bytes[6] === 1 ? 10 : 12;
  const dataStart = headerStart + bytes.subarray(8, headerStart).reduceRight((length, byte) => 256 * length + byte, 0);
  const header = new TextDecoder().decode(bytes.subarray(headerStart, Math.min(dataStart, 65536)));
  const field = (key: string, value: string): string | undefined =>
    new RegExp(`['"]${key}['"]\\s*:\\s*${value}`).exec(header)?.[1];
  const [order, lengths] = [field("fortran_order", "(True|False)"), field("shape", "\\(([\\d\\s,L]*)\\)")];
  if (order === undefined || lengths === undefined) throw damaged("has a damaged header");
  const descriptor = field("descr", `['"]([^'"]*)`) ?? "records";
  const code = descriptor.replace(/^[<>|=]/, "");
  if (!Object.hasOwn(TYPES, code))
    throw new UsageError(`${name} holds the type ${descriptor}; convert it with astype(float).`);
  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  const [count, width] = [cellCount(shape), Number(code[1])];
  if (bytes.length - dataStart !== count * width)
    throw damaged(`has ${Math.max(0, bytes.length - dataStart)} bytes of data, where its shape needs ${count * width}`);

  let payload = bytes.subarray(dataStart);
  if (payload.byteOffset % width !== 0) payload = new Uint8Array(payload);
  if (descriptor[0] === ">" && width > 1) swapBytes(payload, width);
  const values = new TYPES[code](payload.buffer as ArrayBuffer, payload.byteOffset, count);
  const data = code === "f2" ? Float32Array.from(values as Uint16Array, fromHalfPrecision) : values;
  return order === "True"
    ? { data, shape, stride: shape.map((_, axis) => cellCount(shape.slice(0, axis))) }
    : { data, shape };
}

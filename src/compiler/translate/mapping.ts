import { CompileError } from "../base/errors.ts";
import type { MappedElement } from "../base/options.ts";
import { wordCount } from "../host/scalars.ts";
import type { Origin } from "../ir/subjects.ts";
import type { Value } from "../ir/value.ts";
import { extend, fromWords } from "../ir/words.ts";
import type { MappedBuffer } from "../kernel/request.ts";
import type { ValueType } from "../wasm/module.ts";
import { bfloatToFloat, floatToBfloat, floatToHalf, halfToFloat } from "./half-floats.ts";
import type { Instance } from "./instance.ts";
import { checkedLoad, storeValue, type Location } from "./memory-access.ts";
import { NumericLowering } from "./numeric-lowering.ts";

/** Conversions between the bits of a 16-bit float and those of an f32. */
const SHORT_FLOATS: Partial<Record<MappedElement, Record<"widen" | "narrow", typeof halfToFloat>>> = {
  f16: { widen: halfToFloat, narrow: floatToHalf },
  bf16: { widen: bfloatToFloat, narrow: floatToBfloat },
};

/** Element `id` of a buffer, as a parameter of this type. Narrower elements are widened. */
export function loadMapped(instance: Instance, buffer: MappedBuffer, type: ValueType, origin: Origin): Value {
  const { builder } = instance;
  const { element } = buffer;
  // Few languages have a bfloat16 type, so kernels commonly take its bits as an integer.
  const width = element === "bf16" && type === "i32" ? 2 : mappedWidth(buffer, type, "a parameter");
  const words = checkedLoad(instance, locate(instance, buffer, width, origin), width);
  if (width === 4 * wordCount(type)) return fromWords(builder, instance.typeOf(type), words);
  if (!isFloat(type))
    return extend(builder, instance.typeOf(type), words[0]!, width, element.startsWith("i"));
  const widen = SHORT_FLOATS[element]?.widen;
  const single = builder.bitcast(instance.typeOf("f32"), widen ? widen(builder, words[0]!) : words[0]!);
  if (type === "f32") return single;
  return new NumericLowering(instance, () => origin).lower(
    { name: "f64.promote_f32", offset: origin.offset, index: 0, secondIndex: 0, alignment: 0 },
    [single],
  );
}

/** Stores a result in element `id` of a buffer. An integer is truncated to a narrower element, and an f32 rounded to 16 bits. */
export function storeMapped(
  instance: Instance,
  buffer: MappedBuffer,
  type: ValueType,
  value: Value,
  origin: Origin,
): void {
  const { builder } = instance;
  const width = mappedWidth(buffer, type, "a result");
  if (type === "f64" && width < 8) throw mismatch(buffer, type, "a result");
  const narrow = type === "f32" ? SHORT_FLOATS[buffer.element]?.narrow : undefined;
  const stored = narrow ? narrow(builder, builder.bitcast("i32", value)) : value;
  storeValue(instance, locate(instance, buffer, width, origin), stored, width);
}

function isFloat(type: MappedElement | ValueType): boolean {
  return /^b?f\d/.test(type);
}

function mappedWidth(buffer: MappedBuffer, type: ValueType, role: string): number {
  const valueBytes = 4 * wordCount(type);
  if (buffer.element === "raw" || type === "v128") return valueBytes;
  const elementBytes = Number(buffer.element.replace(/\D/g, "")) / 8;
  if (isFloat(buffer.element) !== isFloat(type) || elementBytes > valueBytes)
    throw mismatch(buffer, type, role);
  return elementBytes;
}

function mismatch({ region, element }: MappedBuffer, type: ValueType, role: string): CompileError {
  return new CompileError(
    `buffer "${region.name}" holds ${element}, but is mapped to ${role} of type ${type}`,
    undefined,
    `give the buffer the type ${type}`,
  );
}

function locate(
  { builder, grid }: Instance,
  { region }: MappedBuffer,
  width: number,
  origin: Origin,
): Location {
  // An element past 4 GiB must not wrap around to the start.
  const index = builder.op("min_u", grid.builtin(builder, "id"), Math.floor((2 ** 32 - 1) / width));
  return { address: builder.op("mul", index, width), place: region, origin };
}

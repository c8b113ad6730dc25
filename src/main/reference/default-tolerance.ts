import type { FloatMode } from "../../compiler/base/options.ts";
import { layoutOf, type ElementType } from "../../experiment/data/element-type.ts";
import { isFloat, NUMBER_FORMATS, viewOf, type NumberType } from "../../experiment/data/number-types.ts";
import type { Tolerance } from "../../protocol/reference.ts";
import type { Trait } from "./model/types.ts";

/** How a correct device may differ from the CPU: not at all, by flushing subnormals, by rounding, or in its maths functions. */
export type Latitude = "none" | "subnormals" | "rounding" | "maths";

/** Room for a few hundred roundings that each differ in the last bit, and for Vulkan's bound on sine, 2^-11. */
const RELATIVE = { rounding: 2 ** -16, maths: 2 ** -10 } as const;
const SMALLEST_NORMAL: Partial<Record<NumberType, number>> = {
  f16: 2 ** -14,
  bf16: 2 ** -126,
  f32: 2 ** -126,
  f64: 2 ** -1022,
};
const SAMPLES = 4096;

export function latitudeOf(traits: readonly Trait[], floats: FloatMode = "device"): Latitude {
  if (traits.includes("maths")) return "maths";
  const rounds =
    traits.includes("device-rounding") ||
    (floats !== "exact" && traits.includes("division")) ||
    (floats === "fast" && traits.includes("float-arithmetic"));
  return rounds ? "rounding" : floats === "exact" ? "none" : "subnormals";
}

/**
 * The tolerance for a buffer that has none of its own. A result near zero is often the difference of larger
 * numbers and carries their error, so the absolute bound is the relative one of the buffer's typical value.
 */
export function defaultTolerance(latitude: Latitude, type: ElementType, expected: Uint8Array): Tolerance {
  const floatTypes = layoutOf(type)
    .fields.map((field) => field.type)
    .filter(isFloat);
  const rounds = latitude === "rounding" || latitude === "maths";
  if (type === "rgba8" && rounds) return { absolute: 1 };
  if (latitude === "none" || floatTypes.length === 0) return {};
  const flushed = Math.max(...floatTypes.map((float) => SMALLEST_NORMAL[float]!));
  if (!rounds) return { absolute: flushed };
  const relative = RELATIVE[latitude];
  return { ulp: 4, relative, absolute: Math.max(flushed, relative * typicalMagnitude(type, expected)) };
}

/** The median of the finite floats that are not zero, so that neither a sentinel nor a sparse buffer sets it. */
function typicalMagnitude(type: ElementType, bytes: Uint8Array): number {
  const { stride, fields } = layoutOf(type);
  const floats = fields.filter((field) => isFloat(field.type));
  const view = viewOf(bytes);
  const elements = Math.floor(bytes.length / stride);
  // An odd step does not keep landing in one column of a grid whose width is a power of two.
  const step = Math.floor(elements / SAMPLES) | 1;
  const magnitudes: number[] = [];
  for (let index = 0; index < elements; index += step) {
    for (const { type: float, offset } of floats) {
      const magnitude = Math.abs(Number(NUMBER_FORMATS[float].read(view, index * stride + offset)));
      if (magnitude > 0 && magnitude < Infinity) magnitudes.push(magnitude);
    }
  }
  return Float64Array.from(magnitudes).sort()[(magnitudes.length - 1) >> 1] ?? 0;
}

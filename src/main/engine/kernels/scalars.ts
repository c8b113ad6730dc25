import type { ValueType } from "../../../compiler/wasm/module.ts";
import { DataError } from "../../../experiment/data/errors.ts";
import type { Scalar } from "../../../experiment/data/number-types.ts";
import { readValue, toScalar } from "../../../experiment/data/values.ts";
import type { StepArgument } from "../../../experiment/schema.ts";

/** What a scalar argument says for one run of its step, or `undefined` for a buffer or workgroup memory. */
export function scalarText(argument: StepArgument, iteration: number): number | string | undefined {
  if (typeof argument !== "object") return typeof argument === "number" ? argument : undefined;
  if ("counter" in argument) return argument.counter[0] + argument.counter[1] * iteration;
  return "value" in argument ? argument.value : undefined;
}

export function isCounter(argument: StepArgument): boolean {
  return typeof argument === "object" && "counter" in argument;
}

/** WebAssembly's integers have no sign, so they take either range. The result is the signed reading. */
export function toParameter(value: number | string, type: ValueType): Scalar {
  if (type === "f32" || type === "f64") return toScalar(value, type);
  if (type === "i32") return Number(toScalar(value, readValue(value, type) >= 2 ** 31 ? "u32" : type)) | 0;
  if (type === "i64")
    return BigInt.asIntN(64, BigInt(toScalar(value, readValue(value, type) >= 2n ** 63n ? "u64" : type)));
  const bits = type === "v128" ? readValue(value, "u64") : undefined;
  if (typeof bits === "bigint" || Number.isInteger(bits)) return BigInt(bits!);
  throw new DataError(
    `${value} cannot be given for a parameter of type ${type}`,
    'map a buffer with { "each": name }',
  );
}

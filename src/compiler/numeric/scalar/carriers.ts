import type { FloatMode } from "../../base/options.ts";
import type { Target } from "../../base/target.ts";
import type { FloatCarriers } from "./context.ts";

/** The device's f64 is used only if it has i64 too, because signs and NaNs are tested on a float's bits. */
export function hasNativeFloat64({ float64, int64 }: Target): boolean {
  return float64 && int64;
}

/** Vulkan does not promise that a float keeps a NaN's payload, so `exact` holds floats as integers. */
export function chooseCarriers(target: Target, floats: FloatMode): FloatCarriers {
  if (floats === "exact") return { f32: "i32", f64: "i64" };
  return { f32: "f32", f64: hasNativeFloat64(target) ? "f64" : "i64" };
}

// Runs once for each element. Change the formula, and run it again.
import { id, Pointer } from "scoria";

export function map(
  input: Pointer<f32>,
  output: Pointer<f32>,
  gain: f32,
): void {
  const x = input[id()];
  output[id()] = gain * x * x;
}

import { type Opcode, OPCODES } from "../../../src/compiler/wasm/opcodes.ts";
import { fragment, type Part } from "../code.ts";
import type { Random } from "../random.ts";

/** Every instruction that computes a value from values alone. */
export const OPERATORS = OPCODES.filter(
  ({ name, width }) => /^([if]\d|v128)/.test(name) && !name.endsWith("const") && !width,
);

/** These may give any of several NaNs, so Node's and the device's must be made the same. */
const MAKES_NAN = /^f.*\.(add|sub|mul|div|sqrt|min|max|ceil|floor|trunc|nearest|demote.*|promote.*)$/;

/** A module that uses `applyOperator` must hold these. */
export const QUIETING_FUNCTIONS = [
  ...["f32", "f64"].map(
    (type) => `(func $quiet_${type} (param ${type}) (result ${type})
    (select (local.get 0) (${type}.const nan) (${type}.eq (local.get 0) (local.get 0))))`,
  ),
  ...["f32x4", "f64x2"].map(
    (shape) => `(func $quiet_${shape} (param v128) (result v128)
    (v128.bitselect (local.get 0) (${shape}.splat (${shape.slice(0, 3)}.const nan))
      (${shape}.eq (local.get 0) (local.get 0))))`,
  ),
];

export function laneOf(random: Random, { name, immediates, width }: Opcode): string {
  if (immediates === "v128") return random.list(16, () => random.below(32)).join(" ");
  if (immediates === "lane") return String(random.below(Number(/x(\d+)/.exec(name)![1])));
  return immediates === "access-lane" ? String(random.below(16 / width)) : "";
}

/** The instruction, in a form that has only one right result. */
export function applyOperator(random: Random, opcode: Opcode, operands: Part): Part {
  const applied = fragment`(${opcode.name} ${laneOf(random, opcode)} ${operands})`;
  return MAKES_NAN.test(opcode.name)
    ? fragment`(call $quiet_${opcode.name.split(".")[0]!} ${applied})`
    : applied;
}

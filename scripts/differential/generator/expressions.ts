import { type Opcode, opcodeNamed } from "../../../src/compiler/wasm/opcodes.ts";
import { constantText } from "../../conformance/bits.ts";
import { type Code, code, fragment, type Part } from "../code.ts";
import { type NumberType, randomBits } from "../values.ts";
import { callFor } from "./calls.ts";
import { structure } from "./control.ts";
import { indexCondition, indexExpression } from "./counting.ts";
import { canRead, readMemory } from "./memory.ts";
import { applyOperator, OPERATORS } from "./operators.ts";
import { onlyIf, type Scope, type Variable } from "./scope.ts";
import { readTable } from "./tables.ts";

export function pickVariable(scope: Scope, variables: readonly Variable[], type: NumberType): string {
  return scope.random.pick(variables.filter((each) => each.type === type)).name;
}

export function usesKnownTypes({ features }: Scope, { type }: Opcode): boolean {
  return [...type!.params, ...type!.results].every((each) => features.types.includes(each as NumberType));
}

function leaf(scope: Scope, type: NumberType): Code {
  const { random, locals, globals } = scope;
  return random.weighted([
    [6, () => code([type])`(local.get ${pickVariable(scope, locals, type)})`],
    [3, () => code([type])`${constantText(type, randomBits(random, type))}`],
    [onlyIf(globals.length, 1), () => code([type])`(global.get ${pickVariable(scope, globals, type)})`],
  ]);
}

function operator(scope: Scope, type: NumberType, filter: RegExp = /./): Code {
  const { random, features } = scope;
  const choices = OPERATORS.filter(
    (each) => each.type!.results[0] === type && filter.test(each.name) && usesKnownTypes(scope, each),
  );
  const opcode = random.pick(choices);
  const operands: Part[] = opcode.type!.params.map((param) => expression(scope, param as NumberType));
  let { name } = opcode;
  if (!random.chance(features.risk * 4)) {
    if (/^i.*\.(div|rem)_/.test(name)) operands[1] = fragment`(${type}.or ${operands[1]!} (${type}.const 2))`;
    name = name.replace(/trunc_f/, "trunc_sat_f");
  }
  return code([type])`${applyOperator(random, opcodeNamed(name), operands)}`;
}

export function expression(scope: Scope, type: NumberType): Code {
  const { random, features, locals } = scope;
  if (features.counting && type === "i32" && random.chance(0.5)) return indexExpression(scope);
  if (scope.budget <= 0 || random.chance(0.35)) return leaf(scope, type);
  scope.budget--;
  const operand = (): Code => expression(scope, type);
  return random.weighted([
    [8, () => operator(scope, type)],
    // Most integer operators are comparisons, which would leave few values but 0 and 1.
    [onlyIf(type[0] === "i", 5), () => operator(scope, type, /\.(add|sub|mul|xor|and|or|shl|shr_.|rotl)$/)],
    [1, () => code([type])`(select ${operand()} ${operand()} ${condition(scope)})`],
    [1, () => code([type])`(local.tee ${pickVariable(scope, locals, type)} ${operand()})`],
    [2, () => structure(scope, [type])],
    [1, () => callFor(scope, type) ?? operand()],
    [onlyIf(canRead(scope), 4), () => readMemory(scope, type)],
    [onlyIf(type === "i32" && features.tables === "changing", 1), () => readTable(scope)],
  ]);
}

export function expressions(scope: Scope, types: readonly NumberType[]): Code[] {
  return types.map((type) => expression(scope, type));
}

/** A value that has no bits outside `mask`, and that the compiler may or may not know. */
export function masked(scope: Scope, mask: number): Part {
  if (scope.random.chance(0.3)) return `(i32.const ${scope.random.word() & mask})`;
  return fragment`(i32.and ${expression(scope, "i32")} (i32.const ${mask}))`;
}

/** An i32 that is zero for some invocations and not for others. */
export function condition(scope: Scope): Code {
  const { random, features } = scope;
  return random.weighted([
    [onlyIf(features.counting, 12), () => indexCondition(scope)],
    [3, () => operator(scope, "i32", /^[if]\d\d\.([lg][te]|eq|ne)/)],
    [3, () => code(["i32"])`(i32.and ${expression(scope, "i32")} (i32.const ${1 << random.below(3)}))`],
    [1, () => expression(scope, "i32")],
  ]);
}

import { type Opcode, OPCODES } from "../../../src/compiler/wasm/opcodes.ts";
import { type Code, code, fragment, type Part, statement } from "../code.ts";
import type { NumberType } from "../values.ts";
import { indexExpression } from "./counting.ts";
import { condition, expression, expressions, masked, usesKnownTypes } from "./expressions.ts";
import { laneOf } from "./operators.ts";
import { onlyIf, type Scope } from "./scope.ts";

const ACCESSES = OPCODES.filter(({ name, width }) => width > 0 && !/^memory|^i64\.atomic/.test(name));

/** Accesses cluster at these addresses so that they overlap. All but the first straddle a power of two. */
export const BUSY_PLACES = [0, 1012, 4084];
const PAGE_END = 0x10000;
const POINTER_SLOT = 0x7000;

/** How far past its base an access may reach: 15 for the index, 8 for the offset, 16 for the value. */
export const REACH = 39;

export function canRead({ features }: Scope): boolean {
  return features.memory !== "none" || features.imports !== undefined;
}

export function canWrite({ features }: Scope): boolean {
  return ownsMemory(features.memory) || features.pointers || features.imports !== undefined;
}

function ownsMemory(memory: string): boolean {
  return memory !== "none" && memory !== "read-only";
}

function ownBase({ random, features }: Scope): string {
  if (features.memory === "frame") return "(local.get $frame)";
  const nearEnd = random.chance(features.risk * 2 + onlyIf(features.grow, 0.1));
  return `(i32.const ${nearEnd ? PAGE_END - 12 : random.pick(BUSY_PLACES)})`;
}

function base(scope: Scope, writes: boolean): Part {
  const { random, features } = scope;
  return random.weighted([
    [onlyIf(!writes || ownsMemory(features.memory), 3), () => ownBase(scope)],
    [onlyIf(features.pointers && !writes, 2), () => "(local.get $input)"],
    [onlyIf(features.pointers, 2), () => random.pick(["(local.get $output)", "(local.get $pointer)"])],
  ]);
}

function address(scope: Scope, writes: boolean, alignment: number = 1): Part {
  const { random, features } = scope;
  // A wild address could be a buffer's, whose value is unspecified.
  const mayRoam = features.memory === "anywhere" && !features.pointers && alignment === 1;
  if (mayRoam && random.chance(features.risk)) {
    return expression(scope, "i32");
  }
  if (mayRoam && features.counting && random.chance(0.4)) {
    return fragment`(i32.add ${ownBase(scope)} ${indexExpression(scope)})`;
  }
  const mask = random.pick([15, 15, 14, 12, 8]) & -alignment;
  const isFixed = features.memory === "fixed" || (features.memory === "frame" && random.chance(0.7));
  const index = isFixed ? `(i32.const ${random.word() & mask})` : masked(scope, mask);
  return fragment`(i32.add ${base(scope, writes)} ${index})`;
}

function access(scope: Scope, results: readonly NumberType[]): Code {
  const { random, features } = scope;
  const mayBeAtomic = features.atomics && ownsMemory(features.memory) && features.slice % 4 === 0;
  const allows = (opcode: Opcode): boolean =>
    opcode.type!.results[0] === results[0] &&
    usesKnownTypes(scope, opcode) &&
    (mayBeAtomic || !opcode.name.includes("atomic"));
  const opcode = random.pick(ACCESSES.filter(allows));
  const alignment = opcode.name.includes("atomic") ? opcode.width : 1;
  const offset = random.pick([0, 0, 1, 2, 3, 4, 8]) & -alignment;
  // An access that is both unaligned and out of bounds could report either trap.
  const misaligned = alignment > 1 && random.chance(features.risk);
  const where = misaligned ? masked(scope, 15) : address(scope, /store|rmw/.test(opcode.name), alignment);
  const operands = expressions(scope, opcode.type!.params.slice(1) as NumberType[]);
  return code(results)`(${opcode.name} offset=${offset} ${laneOf(random, opcode)} ${where} ${operands})`;
}

function importedOffset(scope: Scope, mayOverrun: boolean): Part {
  if (mayOverrun && scope.features.counting && scope.random.chance(0.5)) return indexExpression(scope);
  return masked(
    scope,
    mayOverrun && scope.random.chance(scope.features.risk * 4) ? 127 : scope.random.pick([15, 12, 8]),
  );
}

export function readMemory(scope: Scope, type: NumberType): Code {
  const { random, features } = scope;
  return random.weighted([
    [onlyIf(features.memory !== "none", 8), () => access(scope, [type])],
    [onlyIf(features.imports === type, 4), () => code([type])`(call $load ${importedOffset(scope, true)})`],
    [onlyIf(features.grow && type === "i32", 1), () => code([type])`(memory.size)`],
    [onlyIf(features.grow && type === "i32", 1), () => code([type])`(memory.grow ${masked(scope, 3)})`],
    [0.1, () => expression(scope, type)],
  ]);
}

function bulk(scope: Scope): Code {
  const { random, features } = scope;
  // Node cannot tell running off a buffer from running off the memory.
  const length = (): Part =>
    random.chance(features.risk) && !features.pointers
      ? "(i32.const -1)"
      : masked(scope, random.pick([23, 7, 20]));
  return random.weighted([
    [3, () => statement`(memory.copy ${address(scope, true)} ${address(scope, false)} ${length()})`],
    [2, () => statement`(memory.fill ${address(scope, true)} ${expression(scope, "i32")} ${length()})`],
    [1, () => statement`(memory.init $passive ${address(scope, true)} ${masked(scope, 7)} ${length()})`],
    [0.2, () => statement`(data.drop $passive)`],
  ]);
}

/** Hides where `$pointer` points, behind a choice or a trip through memory. */
function movePointer(scope: Scope): Code {
  const { random, features } = scope;
  const chosen = fragment`(select ${base(scope, true)} ${base(scope, true)} ${condition(scope)})`;
  if (!ownsMemory(features.memory) || random.chance(0.7)) return statement`(local.set $pointer ${chosen})`;
  const slot = `(i32.const ${POINTER_SLOT})`;
  return statement`(i32.store ${slot} ${chosen}) (local.set $pointer (i32.load ${slot}))`;
}

export function changeMemory(scope: Scope): Code {
  const { random, features } = scope;
  const stores = ownsMemory(features.memory) || features.pointers;
  const ownSlice = `(i32.mul (call $id) (i32.const ${features.slice}))`;
  return random.weighted([
    [onlyIf(stores, 6), () => access(scope, [])],
    [onlyIf(stores && features.bulk, 3), () => bulk(scope)],
    [onlyIf(features.grow, 1), () => statement`(drop (memory.grow ${masked(scope, 1)}))`],
    [onlyIf(features.pointers, 1), () => movePointer(scope)],
    [
      onlyIf(features.imports, 3),
      () =>
        statement`(call $store (i32.add ${ownSlice} ${importedOffset(scope, false)}) ${expression(scope, features.imports!)})`,
    ],
  ]);
}

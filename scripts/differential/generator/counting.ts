// Code in the shape of index arithmetic: small numbers, limits and strides. The compiler proves things
// about such code in order to drop checks, and a false proof shows as a wrong comparison or a lost trap.
import { type Code, code, fragment, type Part, statement } from "../code.ts";
import { pickVariable } from "./expressions.ts";
import { onlyIf, type Scope } from "./scope.ts";

const RELATIONS = ["lt_s", "lt_u", "le_s", "le_u", "gt_s", "gt_u", "ge_s", "ge_u", "ne", "ne", "eq"];
const STRIDES = [1, 1, 1, -1, -1, 2, 3, 4, -4, 8, 0x40000000];
const OPERATIONS = [
  "add",
  "add",
  "sub",
  "mul",
  "shl",
  "shr_u",
  "shr_s",
  "and",
  "or",
  "xor",
  "div_u",
  "div_s",
  "rem_u",
  "rem_s",
];

function smallNumber({ random }: Scope): number {
  return random.weighted([
    [8, () => random.below(18)],
    [2, () => random.between(-9, 70)],
    [1, () => 2 ** 31 + random.between(-6, 6)],
  ]);
}

export function indexExpression(scope: Scope, depth: number = 2): Code {
  const { random, locals, features } = scope;
  const inner = (): Code => indexExpression(scope, depth - 1);
  const text = random.weighted<Part>([
    [5, () => `(local.get ${pickVariable(scope, locals, "i32")})`],
    [2, () => `(i32.const ${smallNumber(scope)})`],
    [onlyIf(features.id, 1), () => "(call $id)"],
    [
      1,
      () =>
        `(i32.and (local.get ${pickVariable(scope, locals, "i32")}) (i32.const ${random.pick([3, 7, 12])}))`,
    ],
    [
      onlyIf(depth, 4),
      () => fragment`(i32.${random.pick(OPERATIONS)} ${inner()} (i32.const ${smallNumber(scope) || 4}))`,
    ],
    [onlyIf(depth, 2), () => fragment`(i32.${random.pick(["add", "sub", "mul"])} ${inner()} ${inner()})`],
    [onlyIf(depth, 1), () => fragment`(select ${inner()} ${inner()} ${indexCondition(scope, depth - 1)})`],
  ]);
  return code(["i32"])`${text}`;
}

export function indexCondition(scope: Scope, depth: number = 1): Code {
  const { random } = scope;
  const limit = random.chance(0.7) ? `(i32.const ${smallNumber(scope)})` : indexExpression(scope, depth);
  const test = fragment`(i32.${random.pick(RELATIONS)} ${indexExpression(scope, depth)} ${limit})`;
  if (depth === 0 || random.chance(0.8)) return code(["i32"])`${test}`;
  return code(["i32"])`(i32.${random.pick(["and", "or"])} ${test} ${indexCondition(scope, 0)})`;
}

/** Appends a condition's truth to a record that the function returns. */
export function probe(scope: Scope): Code {
  return statement`(local.set $record (i32.add (i32.mul (local.get $record) (i32.const 3)) ${indexCondition(scope)}))`;
}

/** A `for` loop with any start, stride and test. It might never end by them, so `spent` ends it too. */
export function countingLoop(scope: Scope, spent: string, body: Part): Part {
  const { random, locals } = scope;
  const [index, follower] = [pickVariable(scope, locals, "i32"), pickVariable(scope, locals, "i32")];
  const start = random.between(0, 9);
  const stride = random.pick(STRIDES);
  const relation = random.chance(0.5)
    ? random.pick(RELATIONS)
    : random.pick(["ne", stride > 0 ? "lt_s" : "gt_s", stride > 0 ? "lt_u" : "gt_u"]);
  const orAny = (number: number): Part =>
    random.chance(0.6) ? `(i32.const ${number | 0})` : indexExpression(scope, 1);
  const goesOn = fragment`(i32.${relation} (local.get ${index}) ${orAny(start + stride * random.below(6))})`;
  const advance = (name: string, by: number): Code =>
    statement`(local.set ${name} (i32.add (local.get ${name}) (i32.const ${by})))`;
  const round = [
    probe(scope),
    body,
    advance(index, stride),
    follower === index ? "" : advance(follower, random.pick(STRIDES)),
  ];
  const tested = random.chance(0.5)
    ? fragment`${round} (br_if 0 ${goesOn})`
    : fragment`(br_if 1 (i32.eqz ${goesOn})) ${round} (br 0)`;
  return fragment`(local.set ${index} ${orAny(start)}) (block (loop (br_if 1 ${spent}) ${tested})) ${probe(scope)}`;
}

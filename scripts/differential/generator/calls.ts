import { type Code, code, fragment, type Part, statement } from "../code.ts";
import type { NumberType } from "../values.ts";
import { consume } from "./control.ts";
import { expressions, masked, pickVariable } from "./expressions.ts";
import { sameTypes, type Scope } from "./scope.ts";
import { TABLE_SIZE } from "./tables.ts";

/** Loops around recursive calls multiply, so the calls are counted as well as their depth. */
const MAY_RECURSE = `(global.set $fuel (i32.sub (global.get $fuel) (i32.const 1)))
  (select (local.get $depth) (i32.const 0) (i32.gt_s (global.get $fuel) (i32.const 0)))`;

function indirectCall(scope: Scope, name: string, callee: number, args: Part): Part {
  const { random, features, functions, tabled } = scope;
  // The table is filled with the module's functions in order, repeated as needed.
  const slots = random
    .list(TABLE_SIZE, (slot) => slot)
    .filter((slot) => functions[slot % tabled] === functions[callee]);
  const slot = random.chance(features.risk * 6)
    ? masked(scope, 15)
    : fragment`(select (i32.const ${random.pick(slots)}) (i32.const ${random.pick(slots)}) ${masked(scope, 1)})`;
  return fragment`(${name}_indirect (type $type${callee}) ${args} ${slot})`;
}

/** Every function takes `$depth`. A call that might recurse is made only while some is left. */
function call(scope: Scope, callee: number): Code {
  const { random, features, functions, tabled, index, locals } = scope;
  const { params, results } = functions[callee]!;
  const indirect = callee < tabled && (features.recursion || index >= tabled) && random.chance(0.6);
  const guarded = features.recursion && (indirect || callee >= index);
  const args = [
    guarded ? "(i32.sub (local.get $depth) (i32.const 1))" : "(local.get $depth)",
    features.pointers ? "(local.get $input) (local.get $output) (local.get $pointer)" : "",
    expressions(scope, params),
  ];
  const name = sameTypes(results, functions[index]!.results) && random.chance(0.25) ? "return_call" : "call";
  const made = indirect
    ? indirectCall(scope, name, callee, args)
    : fragment`(${name} $function${callee} ${args})`;
  if (!guarded) return code(results)`${made}`;
  const fallback = results.map((type) => `(local.get ${pickVariable(scope, locals, type)})`);
  return code(results)`${MAY_RECURSE} (if (result ${results.join(" ")}) (then ${made}) (else ${fallback}))`;
}

function callees({ features, functions, index }: Scope): number[] {
  return [...functions.keys()].slice(0, features.recursion ? undefined : index);
}

export function callFor(scope: Scope, type: NumberType): Code | undefined {
  const fitting = callees(scope).filter((callee) => scope.functions[callee]!.results[0] === type);
  if (fitting.length === 0) return undefined;
  const made = call(scope, scope.random.pick(fitting));
  return code([type])`(block (result ${type}) ${made} ${consume(scope, made.types.slice(1))})`;
}

export function anyCall(scope: Scope): Code {
  const choices = callees(scope);
  if (choices.length === 0) return statement`(nop)`;
  const made = call(scope, scope.random.pick(choices));
  return statement`${made} ${consume(scope, made.types)}`;
}

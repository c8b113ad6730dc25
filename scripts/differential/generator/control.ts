import { type Code, code, fragment, type Part, statement } from "../code.ts";
import type { NumberType } from "../values.ts";
import { anyCall } from "./calls.ts";
import { countingLoop, probe } from "./counting.ts";
import { condition, expression, expressions, masked, pickVariable } from "./expressions.ts";
import { canWrite, changeMemory } from "./memory.ts";
import { type Label, onlyIf, sameTypes, type Scope, signatureText, someTypes } from "./scope.ts";
import { changeTable } from "./tables.ts";

type Types = readonly NumberType[];

/** Takes values off the stack into locals. */
export function consume(scope: Scope, types: Types): string {
  return types
    .toReversed()
    .map((type) => `(local.set ${pickVariable(scope, scope.locals, type)})`)
    .join(" ");
}

/** An unconditional exit. The stack is polymorphic after it, so it is valid for any `types`. */
function exit(scope: Scope, types: Types): Code {
  const { random, labels, features } = scope;
  const label = random.pick(labels);
  const alike = labels.filter((each) => sameTypes(each.types, label.types));
  const table = (): string => random.list(random.between(1, 5), () => random.pick(alike).name).join(" ");
  const leaving = random.weighted([
    [5, () => fragment`(br ${label.name} ${expressions(scope, label.types)})`],
    [4, () => fragment`(br_table ${table()} ${expressions(scope, label.types)} ${masked(scope, 7)})`],
    [1, () => fragment`(return ${expressions(scope, scope.functions[scope.index]!.results)})`],
    [features.risk * 20, () => fragment`(unreachable)`],
  ]);
  return code(
    types,
  )`${leaving} ${random.chance(0.1) ? [anyStatement(scope), expressions(scope, types)] : ""}`;
}

function sequence(scope: Scope, results: Types, exitChance: number): Part {
  const { random } = scope;
  const body = random.list(random.between(0, 3), () => (scope.budget > 0 ? anyStatement(scope) : ""));
  return [body, random.chance(exitChance) ? exit(scope, results) : expressions(scope, results)];
}

function withLabel(scope: Scope, types: Types, build: (label: Label) => Part): Part {
  const label = { name: `$label${scope.labels.length}`, types };
  scope.labels.push(label);
  const built = build(label);
  scope.labels.pop();
  return built;
}

function newCounter(scope: Scope): { reset: string; step: string } {
  const name = `$counter${scope.counters.length}`;
  scope.counters.push(name);
  return {
    reset: `(local.set ${name} (i32.const 0))`,
    step: `(local.tee ${name} (i32.add (local.get ${name}) (i32.const 1)))`,
  };
}

/** Any code inside may start the next round, so the test that ends it is at the top. */
function topTestedLoop(scope: Scope, params: Types, results: Types): Part {
  const { reset, step } = newCounter(scope);
  const varying = `(i32.and (local.get ${pickVariable(scope, scope.locals, "i32")}) (i32.const 5))`;
  const rounds = scope.random.chance(0.5) ? varying : `(i32.const ${scope.random.between(1, 5)})`;
  return withLabel(scope, results, (done) => {
    const inputs = expressions(scope, params);
    const fallback = results.map((type) => `(local.get ${pickVariable(scope, scope.locals, type)})`);
    const loop = withLabel(scope, params, ({ name }) => {
      const again = scope.random.chance(0.7) ? fragment`(br ${name} ${expressions(scope, params)})` : "";
      return fragment`(loop ${name} ${signatureText({ params, results })} ${consume(scope, params)}
        (if (i32.gt_u ${step} ${rounds}) (then (br ${done.name} ${fallback})))
        ${sequence(scope, again ? [] : results, 0.1)} ${again})`;
    });
    return fragment`${reset} (block ${done.name} (result ${results.join(" ")}) ${inputs} ${loop})`;
  });
}

function bottomTestedLoop(scope: Scope, results: Types): Part {
  const { reset, step } = newCounter(scope);
  return fragment`${reset} (loop (result ${results.join(" ")}) ${sequence(scope, [], 0)}
    (br_if 0 (i32.le_u ${step} ${masked(scope, 3)})) ${expressions(scope, results)})`;
}

function conditional(scope: Scope, params: Types, results: Types): Part {
  const inputs = [expressions(scope, params), condition(scope)];
  return withLabel(scope, results, ({ name }) => {
    const arm = (): Part => [consume(scope, params), sequence(scope, results, 0.3)];
    const otherwise = sameTypes(params, results) && scope.random.chance(0.6) ? "" : fragment`(else ${arm()})`;
    return fragment`${inputs} (if ${name} ${signatureText({ params, results })} (then ${arm()}) ${otherwise})`;
  });
}

function block(scope: Scope, params: Types, results: Types): Part {
  const inputs = expressions(scope, params);
  return withLabel(
    scope,
    results,
    ({ name }) =>
      fragment`${inputs} (block ${name} ${signatureText({ params, results })}
      ${consume(scope, params)} ${sequence(scope, results, 0.2)})`,
  );
}

/** Blocks inside one another with a `br_table` at the centre, which is how toolchains write a `switch`. */
function ladder(scope: Scope, rungs: readonly string[]): Part {
  if (rungs.length > 1 && scope.random.chance(0.5)) {
    const targets = scope.random.list(rungs.length + 2, () => scope.random.pick(rungs));
    return fragment`(br_table ${targets.join(" ")} ${masked(scope, 7)})`;
  }
  const inner = withLabel(
    scope,
    [],
    ({ name }) => fragment`(block ${name} ${ladder(scope, [...rungs, name])})`,
  );
  return [inner, sequence(scope, [], rungs.length ? 0.4 : 0)];
}

export function structure(scope: Scope, results: Types): Code {
  const { random } = scope;
  const params = random.weighted([
    [8, () => []],
    [1, () => results],
    [1, () => someTypes(scope, 2)],
  ]);
  const built = random.weighted([
    [5, () => conditional(scope, params, results)],
    [3, () => block(scope, params, results)],
    [2, () => topTestedLoop(scope, params, results)],
    [1, () => bottomTestedLoop(scope, results)],
    [
      onlyIf(scope.features.counting, 6),
      () => [
        countingLoop(scope, `(i32.gt_u ${newCounter(scope).step} (i32.const 12))`, sequence(scope, [], 0)),
        expressions(scope, results),
      ],
    ],
    [1, () => [ladder(scope, []), expressions(scope, results)]],
  ]);
  // The bare block keeps a list of instructions valid as one operand.
  return code(results)`(block (result ${results.join(" ")}) ${built})`;
}

function branchIf(scope: Scope): Code {
  const { name, types } = scope.random.pick(scope.labels);
  return statement`(br_if ${name} ${expressions(scope, types)} ${condition(scope)}) ${consume(scope, types)}`;
}

export function anyStatement(scope: Scope): Code {
  const { random, features, locals, globals } = scope;
  scope.budget--;
  const types = random.chance(0.7) ? [] : someTypes(scope, 3);
  const type = random.pick(features.types);
  return random.weighted([
    [5, () => statement`(local.set ${pickVariable(scope, locals, type)} ${expression(scope, type)})`],
    [
      onlyIf(globals.length, 2),
      () => statement`(global.set ${pickVariable(scope, globals, type)} ${expression(scope, type)})`,
    ],
    [6, () => statement`${structure(scope, types)} ${consume(scope, types)}`],
    [onlyIf(scope.labels.length > 1, 3), () => branchIf(scope)],
    [onlyIf(features.counting, 6), () => probe(scope)],
    [2, () => anyCall(scope)],
    [onlyIf(canWrite(scope), 6), () => changeMemory(scope)],
    [onlyIf(features.tables === "changing", 2), () => changeTable(scope)],
  ]);
}

/** Statements until the budget is spent, in a block that any of them may leave. */
export function body(scope: Scope): Part {
  return withLabel(scope, [], ({ name }) => {
    const statements: Code[] = [];
    while (scope.budget > 0) statements.push(anyStatement(scope));
    return fragment`(block ${name} ${statements})`;
  });
}

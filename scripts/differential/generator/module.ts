import { constantText } from "../../conformance/bits.ts";
import { type Code, fragment, type Part, statement } from "../code.ts";
import type { Random } from "../random.ts";
import { type NumberType, randomBits } from "../values.ts";
import { arrayFields } from "./arrays.ts";
import { anyCall } from "./calls.ts";
import { body } from "./control.ts";
import { expression, pickVariable } from "./expressions.ts";
import { BUSY_PLACES, canRead, REACH, readMemory } from "./memory.ts";
import {
  type Features,
  onlyIf,
  type Scope,
  type Signature,
  signatureText,
  someTypes,
  type Variable,
} from "./scope.ts";
import { QUIETING_FUNCTIONS } from "./operators.ts";
import { tableFields } from "./tables.ts";

/** A valid module that always ends. Its export `main` takes the two pointers last, if it has them. */
export interface Program {
  readonly code: Code;
  readonly features: Features;
  /** Of `main`, without the pointers. The first result is always 1, so a 0 there shows a trap. */
  readonly signature: Signature;
}

type Shared = Pick<Scope, "random" | "features" | "globals" | "functions" | "tabled">;

const FRAME_BYTES = 48;
const COMBINE = { i32: "i32.add", i64: "i64.add", f32: "i32.add", f64: "i64.add", v128: "i32x4.add" };

function chooseFeatures(random: Random): Features {
  const pointers = random.chance(0.2);
  const styles = ["read-only", "fixed", "frame", "anywhere", "anywhere"] as const;
  const memory = pointers || random.chance(0.5) ? random.pick(styles) : "none";
  const extraTypes = (["i64", "f32", "f64", "v128"] as const).filter((type) =>
    random.chance(type === "i64" ? 0.35 : 0.15),
  );
  const types = ["i32", "i32", ...extraTypes] as const;
  const imports = random.chance(0.2) ? (types.includes("i64") ? "i64" : "i32") : undefined;
  return {
    types,
    memory,
    arrays: (memory === "fixed" || memory === "frame") && random.chance(0.6),
    bulk: memory !== "none" && random.chance(0.3),
    grow: memory === "anywhere" && random.chance(0.4),
    atomics: random.chance(0.08),
    tables: random.chance(0.2) ? random.pick(["fixed", "changing"]) : "none",
    recursion: random.chance(0.15),
    pointers,
    imports,
    counting: random.chance(0.35),
    id: pointers || imports !== undefined || random.chance(0.5),
    slice: random.pick([REACH, 40, 48]),
    risk: random.pick([0, 0.01, 0.05]),
  };
}

function declare(kind: string, variables: readonly Variable[]): string {
  return variables.map(({ name, type }) => `(${kind} ${name} ${type})`).join(" ");
}

/** The sum of the bits of all the values, so that a fault in any of them shows. */
function digest(type: NumberType, values: readonly Part[]): Part {
  const bitsType = type.replace("f", "i");
  if (bitsType === type) return values.reduce((sum, value) => fragment`(${COMBINE[type]} ${sum} ${value})`);
  const bits = values.map((value) => fragment`(${bitsType}.reinterpret_${type} ${value})`);
  return fragment`(${type}.reinterpret_${bitsType} ${digest(bitsType as NumberType, bits)})`;
}

function result(scope: Scope, type: NumberType): Part {
  const { locals, globals } = scope;
  const isRoot = scope.index === scope.functions.length - 1;
  const reads = (kind: string, variables: readonly Variable[]): string[] =>
    variables.filter((each) => each.type === type).map(({ name }) => `(${kind}.get ${name})`);
  const loads = scope.random.list(onlyIf(canRead(scope), 1), () => readMemory(scope, type));
  return digest(type, [
    expression(scope, type),
    ...loads,
    ...(type === "i32" ? ["(local.get $record)"] : []),
    ...(type === "i32" && scope.features.arrays && isRoot ? ["(call $arrays (local.get $param1))"] : []),
    ...reads("local", locals),
    ...reads("global", globals),
  ]);
}

function defineFunction(shared: Shared, index: number, budget: number): Part {
  const { random, features, functions } = shared;
  const { params, results } = functions[index]!;
  const named = (prefix: string, types: readonly NumberType[]): Variable[] =>
    types.map((type, position) => ({ name: `$${prefix}${position}`, type }));
  const [inputs, others] = [named("param", params), named("local", features.types)];
  const scope: Scope = { ...shared, index, locals: [...inputs, ...others], labels: [], counters: [], budget };
  // A local that starts at zero would soon be folded away, with all that depends on it.
  const seeds = others.flatMap(({ name, type }) =>
    params.includes(type) && random.chance(0.6)
      ? `(local.set ${name} (local.get ${pickVariable(scope, inputs, type)}))`
      : [],
  );
  const statements = body(scope);
  const lastCall = features.recursion || index > 0 ? anyCall(scope) : "";
  const returned = results.map((type) => result(scope, type));
  const frame = (text: string): string => (features.memory === "frame" ? text : "");
  return statement`(func $function${index} (type $type${index}) (param $depth i32)
    ${features.pointers ? "(param $input i32) (param $output i32) (param $pointer i32)" : ""}
    ${declare("param", inputs)} (result ${results.join(" ")})
    ${declare("local", others)} ${scope.counters.map((name) => `(local ${name} i32)`)} (local $frame i32) (local $record i32)
    ${frame(`(global.set $stack (local.tee $frame (i32.sub (global.get $stack) (i32.const ${FRAME_BYTES}))))`)}
    ${statement`${seeds}`} ${statements} ${lastCall} ${returned}
    ${frame(`(global.set $stack (i32.add (local.get $frame) (i32.const ${FRAME_BYTES})))`)})`;
}

function importFields(features: Features): string {
  const { imports } = features;
  const id = '(import "spv" "id" (func $id (result i32)))';
  if (!imports) return features.id ? id : "";
  return `${id} (import "spv" "buffer:0:0:load" (func $load (param i32) (result ${imports})))
    (import "spv" "buffer:0:1:store" (func $store (param i32 ${imports})))`;
}

function memoryFields({ random, features }: Shared): string {
  if (features.memory === "none") return "";
  const bytes = (length: number): string =>
    random.list(length, () => `\\${random.between(16, 255).toString(16)}`).join("");
  const active = BUSY_PLACES.filter(() => random.chance(0.7)).map(
    (place) => `(data (i32.const ${place + random.below(4)}) "${bytes(random.between(1, 32))}")`,
  );
  return `(memory (export "memory") 1 4) (global $stack (mut i32) (i32.const 0x6000))
    ${active.join(" ")} (data $passive "${bytes(32)}")`;
}

function defineMain({ features, functions }: Shared): string {
  const { params, results } = functions.at(-1)!;
  const pointers: NumberType[] = features.pointers ? ["i32", "i32"] : [];
  const ownSlice = `(i32.add (local.get ${params.length + 1}) (i32.mul (call $id) (i32.const ${features.slice})))`;
  return `(func (export "main") ${signatureText({ params: [...params, ...pointers], results: ["i32", ...results] })}
    (i32.const 1)
    (call $function${functions.length - 1} (i32.and (local.get 0) (i32.const 3))
      ${features.pointers ? `(local.get ${params.length}) ${ownSlice} ${ownSlice}` : ""}
      ${params.map((_, index) => `(local.get ${index})`).join(" ")}))`;
}

export function generateProgram(random: Random, size: number): Program {
  const features = chooseFeatures(random);
  const helperCount = random.between(features.tables === "none" ? 0 : 2, 3);
  const helpers: Signature[] = [];
  while (helpers.length < helperCount) {
    const fresh = { params: someTypes({ random, features }, 3), results: someTypes({ random, features }, 2) };
    helpers.push(helpers.length && random.chance(0.5) ? random.pick(helpers) : fresh);
  }
  const root = { params: features.types, results: [...new Set(features.types)] };
  const functions = [...helpers, root];
  const globals = random.chance(0.4)
    ? features.types.map((type, index) => ({ name: `$global${index}`, type }))
    : [];
  const shared = {
    random,
    features,
    globals,
    functions,
    tabled: onlyIf(features.tables !== "none", helperCount),
  };

  const hidden = `(param ${"i32 ".repeat(features.pointers ? 4 : 1)})`;
  const code = statement`(module
    ${functions.map((signature, index) => `(type $type${index} (func ${hidden} ${signatureText(signature)}))`)}
    ${importFields(features)} ${memoryFields(shared)} ${shared.tabled ? tableFields(shared.tabled) : ""}
    ${features.arrays ? arrayFields(random) : ""}
    ${features.recursion ? "(global $fuel (mut i32) (i32.const 24))" : ""}
    ${globals.map(({ name, type }) => `(global ${name} (mut ${type}) ${constantText(type, randomBits(random, type))})`)}
    ${functions.map((_, index) => defineFunction(shared, index, index < helperCount ? size / 5 : size))}
    ${defineMain(shared)} ${QUIETING_FUNCTIONS.map((text) => statement`${text}`)})`;
  return { code, features, signature: { params: root.params, results: ["i32", ...root.results] } };
}

import type { Argument } from "../../src/compiler/base/options.ts";
import { decodeModule } from "../../src/compiler/wasm/decode.ts";
import type { FunctionType, WasmModule } from "../../src/compiler/wasm/module.ts";
import { constantText } from "./bits.ts";
import { matches, type Expectation } from "./expectation.ts";
import { callInNode } from "./node-call.ts";
import type { Call, Session } from "./script.ts";
import { appendField } from "./wat.ts";

export interface Case {
  readonly line: number;
  readonly args: readonly bigint[];
  readonly expected: Expectation;
  readonly linked: boolean;
}

/** All the assertions about one export, as one kernel with an invocation for each. */
export interface Batch {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly entry: string;
  /** The parameters that differ between cases, and the results. */
  readonly type: FunctionType;
  /** For the parameters after those. */
  readonly otherArgs: readonly Argument[];
  readonly cases: readonly Case[];
}

const WRAPPER = "conformance-wrapper";
const CHANGES_STATE = /store|atomic|global\.set|table\.set|\.(grow|fill|copy|init|drop)$/;

function exportNamed(
  module: WasmModule,
  name: string,
): { index: number; type: FunctionType; isGlobal: boolean } {
  const { kind, index } = module.exports.find((each) => each.name === name)!;
  const isGlobal = kind === "global";
  const type = isGlobal
    ? { params: [], results: [module.globals[index]!.type] }
    : module.functions[index]!.type;
  return { index, type, isGlobal };
}

function mayChangeState(module: WasmModule, call: Call): boolean {
  const target = exportNamed(module, call.name);
  if (target.isGlobal) return false;
  const inTables = module.elements.flatMap(({ items }) =>
    items.flatMap((item) => (item.kind === "function" ? item.index : [])),
  );
  const reached = new Set([target.index]);
  for (const caller of reached) {
    for (const { name, index } of module.functions[caller]!.body!.instructions) {
      if (CHANGES_STATE.test(name)) return true;
      if (name.endsWith("call")) reached.add(index);
      if (name.endsWith("call_indirect")) inTables.forEach((callee) => reached.add(callee));
    }
  }
  return false;
}

/** Whether Node gives the expected outcome with no earlier call made. */
function holdsWhenFresh(
  module: WasmModule,
  compiled: WebAssembly.Module,
  { name, args, expected }: Call,
): boolean {
  const { type } = exportNamed(module, name);
  const outcome = callInNode(new WebAssembly.Instance(compiled).exports[name]!, type, args);
  return "trap" in expected!
    ? "traps" in outcome && outcome.traps.includes(expected.trap)
    : "results" in outcome && matches(expected!.results, outcome.results);
}

/** Wraps the export in a function that first makes as many calls of `history` as its extra parameter says. */
function withReplay(module: WasmModule, batch: Batch, history: readonly Call[]): Batch {
  const { params, results } = batch.type;
  // Text cannot spell an external reference, so each comes in as a further parameter.
  const references: bigint[] = [];
  const replays = history.map((call, position) => {
    const { index, type } = exportNamed(module, call.name);
    const args = type.params.map((param, argument) => {
      const bits = call.args[argument]!;
      if (param !== "externref" || bits === 0n) return constantText(param, bits);
      return `(local.get ${params.length + references.push(bits)})`;
    });
    return `(if (i32.gt_u (local.get ${params.length}) (i32.const ${position}))
      (then (call ${index} ${args.join(" ")}) ${"(drop) ".repeat(type.results.length)}))`;
  });
  const { index, isGlobal } = exportNamed(module, batch.name);
  const wrapper = `(func (export "${WRAPPER}")
    (param ${params.join(" ")} i32 ${"externref ".repeat(references.length)}) (result ${results.join(" ")})
    ${replays.join("\n")}
    (${isGlobal ? "global.get" : "call"} ${index} ${params.map((_, param) => `(local.get ${param})`).join(" ")}))`;
  return {
    name: batch.name,
    bytes: appendField(module.bytes, wrapper),
    entry: WRAPPER,
    type: { params: [...params, "i32"], results },
    otherArgs: references.map((bits) => ({ kind: "constant", value: Number(bits) })),
    cases: batch.cases.map((each) => ({
      ...each,
      args: [...each.args, BigInt(history.filter(({ line }) => line < each.line).length)],
    })),
  };
}

/**
 * Each invocation is a fresh instance, so earlier calls are replayed where they may matter: when the script
 * made one only for its effect, or when Node fails an assertion without them.
 */
export function planBatches({ bytes, calls }: Session): Batch[] {
  const assertions = calls.filter((call): call is Call & Case => call.expected !== undefined);
  if (assertions.length === 0) return [];
  const module = decodeModule(bytes);
  const compiled = new WebAssembly.Module(bytes);
  // A call that traps would end the invocation.
  const changes = calls.filter(
    (call) => !(call.expected && "trap" in call.expected) && mayChangeState(module, call),
  );

  return [...new Set(assertions.map(({ name }) => name))].map((name) => {
    const cases = assertions.filter((each) => each.name === name);
    const { type, isGlobal } = exportNamed(module, name);
    const batch = { name, bytes, entry: name, type, otherArgs: [], cases };
    const history = changes.filter(({ line }) => line < cases.at(-1)!.line);
    const needsWrapper =
      isGlobal ||
      history.some(({ expected }) => !expected) ||
      (history.length > 0 && !cases.every((each) => holdsWhenFresh(module, compiled, each)));
    return needsWrapper ? withReplay(module, batch, history) : batch;
  });
}

// The compiler's entry point. It runs the stages in order, from a WebAssembly binary to a SPIR-V compute shader.
// docs/architecture.md describes each stage.

import { Ranges } from "./analysis/ranges.ts";
import type { CompiledKernel, Note } from "./base/compiled-kernel.ts";
import { CompileError } from "./base/errors.ts";
import type { Guidance } from "./base/guidance.ts";
import type { CompileOptions } from "./base/options.ts";
import { coarsen, type Coarsened } from "./coarsen/coarsen.ts";
import { inferArguments } from "./describe/describe.ts";
import { findValues, type IrFunction } from "./ir/value.ts";
import { Notes, positionAt } from "./kernel/notes.ts";
import { checkRequest } from "./kernel/request.ts";
import { keepArraysInRegisters } from "./memory/arrays-in-registers.ts";
import { hoistAccesses } from "./memory/hoist-accesses.ts";
import { joinElements } from "./memory/join-elements.ts";
import { lowerMemory } from "./memory/lower-memory.ts";
import { allowPauses } from "./passes/allow-pauses.ts";
import { clampAccesses } from "./passes/clamp-accesses.ts";
import { flattenBranches } from "./passes/flatten-branches.ts";
import { fuseProducts } from "./passes/fuse-products.ts";
import { hideZeros } from "./passes/hide-zeros.ts";
import { keepUnfused, needsUnfusing } from "./passes/keep-unfused.ts";
import { lowerTraps } from "./passes/lower-traps.ts";
import { mergeCounters } from "./passes/merge-counters.ts";
import { narrow } from "./passes/narrow.ts";
import { ReportSites } from "./passes/report-sites.ts";
import { simplify } from "./passes/simplify.ts";
import { allowSplitDispatch } from "./passes/split-dispatch.ts";
import { splitWideIntegers } from "./passes/split-i64.ts";
import { unrollInPart } from "./passes/unroll.ts";
import { writeShader } from "./spirv/write-shader.ts";
import type { Checkpoint, Stage, StageObserver } from "./stages.ts";
import { chooseVariant, interpreted, type Variant } from "./strategy.ts";
import { structure } from "./structure/structure.ts";
import type { KernelFacts } from "./translate/translate.ts";
import { converge } from "./warps/converge.ts";
import { decodeModule } from "./wasm/decode.ts";

export { STAGES, type Stage, type StageObserver } from "./stages.ts";

/** Compiles a WebAssembly binary to a SPIR-V compute shader. Throws a `CompileError` for what it refuses. */
export function compile(
  bytes: Uint8Array,
  options: CompileOptions = {},
  observe?: StageObserver,
): CompiledKernel {
  return build(bytes, options, observe);
}

/** Compiles a kernel again with what its host has learnt. `keepsInterpreter` says that nothing is wrong with it as it is. */
export function recompile(
  kernel: CompiledKernel,
  guidance: Guidance,
  keepsInterpreter: boolean = false,
): CompiledKernel {
  const { bytes, options } = kernel.source!;
  return build(
    bytes,
    { ...options, guidance },
    undefined,
    keepsInterpreter && kernel.layout.bytecode ? kernel : undefined,
  );
}

function build(
  bytes: Uint8Array,
  options: CompileOptions,
  observe?: StageObserver,
  interpreter?: CompiledKernel,
): CompiledKernel {
  const after: Checkpoint = (stage, code) => {
    observe?.(stage, code);
    return code;
  };
  const module = decodeModule(bytes);
  const request = checkRequest(
    module,
    options.launch || options.args ? options : inferArguments(module, options),
  );
  const source = { bytes, options };
  const choice = chooseVariant(request, after);
  if ("interpretBecause" in choice && interpreter) return { ...interpreter, source, wantsProfile: false };
  const variant =
    "interpretBecause" in choice ? interpreted(request, choice.interpretBecause, after) : choice;
  const { bets, ...kernel } = lower(variant, after);
  const mayBeCut = kernel.layout.pushConstants.some(
    ({ kind }) => kind === "loop-probe" || kind === "turn-budget",
  );
  if (!request.threads || !(bets || mayBeCut || choice.wantsProfile)) return kernel;
  return { ...kernel, source, ...(choice.wantsProfile && { wantsProfile: true }) };
}

function lower(
  { placed, bytecode }: Variant,
  after: Checkpoint,
): CompiledKernel & { readonly bets: boolean } {
  const { facts } = placed;
  const { request, grid } = facts;
  // Invocations that pause at different times would not meet in a subgroup operation.
  const wantsPauses =
    request.threads !== undefined && (bytecode !== undefined || request.guidance.pauses === true);
  const pauses =
    wantsPauses &&
    placed.code.blocks.some(({ isLoopHeader }) => isLoopHeader) &&
    findValues(placed.code, "subgroup").length === 0;
  const ifChanged = (stage: Stage, before: IrFunction, result: IrFunction): IrFunction =>
    result === before ? before : after(stage, result);
  const memoryNotes = new Notes();
  // Each stage's input is dropped as soon as it can be, since a large kernel's IR takes much memory.
  let code = after("lower memory", lowerMemory(placed, memoryNotes, pauses));
  const fillsLazily = findValues(code, "write").some(
    ({ subject }) => subject.kind === "local" && subject.isLazy,
  );
  if (!pauses) code = ifChanged("arrays to registers", code, keepArraysInRegisters(code));
  code = ifChanged("merge counters", code, mergeCounters(code));
  code = ifChanged("converge", code, converge(code, grid, memoryNotes));
  if (pauses) code = after("allow pauses", simplify(allowPauses(code, grid)));
  if (!request.target.int64 && usesWideIntegers(code)) code = after("split i64", splitWideIntegers(code));
  const sites = new ReportSites(code);
  code = after("lower traps", lowerTraps(code, facts, sites));
  code = after("drop clamps", dropClamps(code));
  code = ifChanged("hoist accesses", code, hoistAccesses(code));
  const flat = (code = after("flatten", simplify(flattenBranches(code))));
  code = ifChanged("unroll in part", code, unrollInPart(code));
  const coarse = request.coarsen > 1 ? coarsenOrExplain(code, facts) : {};
  if (coarse.code) code = after("coarsen", coarse.code);
  if (code !== flat) {
    code = dropClamps(code);
    code = after("join elements", flattenBranches(joinElements(code, new Ranges(code, false))));
  }
  if (request.target.lacksRobustAccess)
    code = after("clamp accesses", dropClamps(clampAccesses(code, request.checks)));
  code = ifChanged("split dispatch", code, allowSplitDispatch(code, { ...facts, grid: coarse.grid ?? grid }));
  if (request.target.foldsFloatZeros && request.floats !== "fast")
    code = after("hide zeros", hideZeros(code));
  if (request.floats === "fast") code = ifChanged("fuse products", code, fuseProducts(code));
  if (needsUnfusing(request)) code = after("keep unfused", keepUnfused(code));
  const shader = writeShader(after("structure", structure(code, request.target)), request);
  const { trapSites, printSites, bets } = sites;
  // An interpreter's accesses are its handlers', which are on no line of the kernel.
  const notes = (bytecode ? [facts.notes] : [facts.notes, placed.notes, memoryNotes]).flatMap((each) =>
    each.list(),
  );
  return {
    ...shader,
    layout: {
      ...shader.layout,
      trapSites,
      printSites,
      ...(bytecode && { bytecode }),
      ...(coarse.code && { coarsen: request.coarsen }),
    },
    notes: [...notes, ...(coarse.note ? [coarse.note] : []), ...shader.notes],
    ...(fillsLazily && { fillsLazily }),
    bets,
  };
}

/**
 * A trapped invocation keeps running, so this analysis must not assume that checks pass. It removes only the clamps
 * and masks that are redundant for any values.
 */
function dropClamps(code: IrFunction): IrFunction {
  return narrow(code, new Ranges(code, false));
}

/** A standalone shader's host will dispatch fewer groups whatever happens, so there a refusal is an error. */
function coarsenOrExplain(
  code: IrFunction,
  facts: KernelFacts,
): Partial<Coarsened> & { readonly note?: Note } {
  const { module, threads } = facts.request;
  const outcome = coarsen(code, facts);
  if (!("reason" in outcome)) return outcome;
  const message = `this kernel cannot be coarsened, because ${outcome.reason}`;
  const position = positionAt(module, outcome.offset ?? 0);
  if (!threads) throw new CompileError(message, position, "compile it without coarsening");
  return { note: { kind: "not-coarsened", message, ...(position && { position }) } };
}

function usesWideIntegers({ blocks }: IrFunction): boolean {
  return blocks.some(({ phis, body }) =>
    [phis, body].some((values) => values.some(({ type }) => type === "i64")),
  );
}

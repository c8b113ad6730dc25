// The compiler's entry point. It runs the stages in order, from a WebAssembly binary to a SPIR-V compute shader.
// docs/architecture.md describes each stage.

import { Ranges } from "./analysis/ranges.ts";
import type { CompiledKernel } from "./base/compiled-kernel.ts";
import type { CompileOptions } from "./base/options.ts";
import { betOnAlignment } from "./bets/stay-aligned.ts";
import { betOnFrame } from "./bets/stay-in-frame.ts";
import { inferArguments } from "./describe/describe.ts";
import type { IrFunction } from "./ir/value.ts";
import { Notes } from "./kernel/notes.ts";
import { checkRequest, type Request } from "./kernel/request.ts";
import { lowerMemory } from "./memory/lower-memory.ts";
import { needsPages } from "./memory/own-memory.ts";
import { placeAccesses, type PlacedKernel } from "./memory/place-accesses.ts";
import { flattenBranches } from "./passes/flatten-branches.ts";
import { lowerTraps } from "./passes/lower-traps.ts";
import { narrow } from "./passes/narrow.ts";
import { ReportSites } from "./passes/report-sites.ts";
import { simplify } from "./passes/simplify.ts";
import { allowSplitDispatch } from "./passes/split-dispatch.ts";
import { splitWideIntegers } from "./passes/split-i64.ts";
import { unroll } from "./passes/unroll.ts";
import { writeShader } from "./spirv/write-shader.ts";
import { structure } from "./structure/structure.ts";
import { translate, type KernelFacts } from "./translate/translate.ts";
import { decodeModule } from "./wasm/decode.ts";

/** The stages that produce IR, in order. One may be skipped, or run once for each variant of a kernel. */
export const STAGES = [
  "translate",
  "simplify",
  "place accesses",
  "lower memory",
  "split i64",
  "lower traps",
  "drop clamps",
  "flatten",
  "structure",
] as const;

export type Stage = (typeof STAGES)[number];

/** Sees the IR after each stage, to print or verify it. */
export type StageObserver = (stage: Stage, code: IrFunction) => void;

/** Shows a stage's result to the observer, and hands it on. */
type Checkpoint = <T extends IrFunction>(stage: Stage, code: T) => T;

/** A kernel after memory lowering: it accesses arrays, and still has `check` instructions. */
interface LoweredKernel {
  readonly code: IrFunction;
  readonly facts: KernelFacts;
  readonly notes: CompiledKernel["notes"];
}

/** Compiles a WebAssembly binary to a SPIR-V compute shader. Throws a `CompileError` for what it refuses. */
export function compile(
  bytes: Uint8Array,
  options: CompileOptions = {},
  observe?: StageObserver,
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
  const variants = lowerVariants(request, after);
  const sites = new ReportSites(variants.map(({ code }) => code));
  const [fallback, preferred] = variants.map((variant) => finish(variant, sites, after));
  return preferred ? { ...preferred, fallback } : fallback!;
}

// Each stage's input is dropped as soon as it can be: a large kernel's IR takes over 100 MiB a copy.

function translateAndSimplify(
  request: Request,
  isHopeful: boolean,
  after: Checkpoint,
): ReturnType<typeof translate> {
  const { code, facts } = translate(request, isHopeful);
  return { code: after("simplify", unroll(simplify(after("translate", code)))), facts };
}

function place(request: Request, isHopeful: boolean, after: Checkpoint): PlacedKernel {
  const { code, facts } = translateAndSimplify(request, isHopeful, after);
  const placed = placeAccesses(code, facts);
  after("place accesses", placed.code);
  return placed;
}

/**
 * The general variant and, where that needs paged memory, perhaps a speculative one. Paged memory is slow to run
 * and to compile, so the second variant assumes something likely (a bet) that avoids or shrinks it.
 */
function chooseVariants(general: PlacedKernel, after: Checkpoint): PlacedKernel[] {
  const { request, invitesBets } = general.facts;
  if (!needsPages(general.reach)) return [general];
  if (!request.threads) return [betOnFrame(general) ?? general];
  const start = invitesBets ? place(request, true, after) : general;
  const hopeful = needsPages(start.reach) ? (betOnFrame(start) ?? betOnAlignment(start) ?? start) : start;
  return hopeful === general ? [general] : [general, hopeful];
}

function lowerVariants(request: Request, after: Checkpoint): LoweredKernel[] {
  return chooseVariants(place(request, false, after), after).map((placed) => lower(placed, after));
}

function lower(placed: PlacedKernel, after: Checkpoint): LoweredKernel {
  const { facts } = placed;
  const notes = new Notes();
  let code = after("lower memory", lowerMemory(placed, notes));
  if (!facts.request.target.int64 && usesWideIntegers(code))
    code = after("split i64", splitWideIntegers(code));
  return { code, facts, notes: [facts.notes, placed.notes, notes].flatMap((each) => each.list()) };
}

function finish(
  { code: lowered, facts, notes }: LoweredKernel,
  sites: ReportSites,
  after: Checkpoint,
): CompiledKernel {
  const { request } = facts;
  let code = after("lower traps", lowerTraps(lowered, facts, sites));
  // A trapped invocation keeps running, so this analysis must not assume that checks pass. It removes only the
  // clamps and masks that are redundant for any values.
  code = after("drop clamps", narrow(code, new Ranges(code, false)));
  code = after("flatten", simplify(flattenBranches(allowSplitDispatch(code, facts))));
  const shader = writeShader(after("structure", structure(code, request.target)), request);
  const { trapSites, printSites } = sites;
  return { ...shader, layout: { ...shader.layout, trapSites, printSites }, notes };
}

function usesWideIntegers({ blocks }: IrFunction): boolean {
  return blocks.some(({ phis, body }) =>
    [phis, body].some((values) => values.some(({ type }) => type === "i64")),
  );
}

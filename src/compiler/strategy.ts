// Drivers inline everything, and take time to build a shader that grows faster than its size. So this file chooses
// how a kernel becomes a shader that is small enough: compiled whole, compiled as far as a profile shows it to run,
// or interpreted. Sizes are in the units of translate/costs.ts.

import type { BytecodeMap } from "./base/compiled-kernel.ts";
import { CompileError } from "./base/errors.ts";
import type { ExecutionProfile } from "./base/guidance.ts";
import { packMemory } from "./bets/packed-layout.ts";
import { betOnFrame } from "./bets/stay-in-frame.ts";
import { betOnProfile } from "./bets/stay-packed.ts";
import { largestScratchQuota } from "./host/dispatch-plan.ts";
import { interpret } from "./interpreter/interpret.ts";
import { findLiveValues } from "./ir/liveness.ts";
import { findValues, isAccess, isWide } from "./ir/value.ts";
import type { Request } from "./kernel/request.ts";
import { countSlowAccesses, needsPages } from "./memory/own-memory.ts";
import { placeAccesses, type PlacedKernel } from "./memory/place-accesses.ts";
import { planPauses } from "./passes/pause-points.ts";
import { simplify } from "./passes/simplify.ts";
import { unroll } from "./passes/unroll.ts";
import type { Checkpoint } from "./stages.ts";
import { CallGraph, COOPERATION, SUBGROUP_IMPORTS, WARP_IMPORTS } from "./translate/call-graph.ts";
import { COSTS } from "./translate/costs.ts";
import { Instance } from "./translate/instance.ts";
import { factsOf, translate } from "./translate/translate.ts";

/** Any kernel is worth a shader of this size, which lavapipe builds in a second or two. */
const SMALL_SHADER = 6000;
/** Promotion often removes most of a kernel's accesses, so one that looks up to this large is tried. */
const WORTH_TRYING = 2 * SMALL_SHADER;
/** No amount of work is worth a larger shader than this, which takes lavapipe a few minutes. */
const LARGE_SHADER = 60_000;
/** In a shader of this size, each unit takes twice as long to build as in a small one. */
const DOUBLING_SIZE = 8000;
/** A CPU driver interprets about this many of the module's instructions in the time that it takes to build one unit. */
const INSTRUCTIONS_PER_UNIT = 15_000;
/** Fewer invocations take as long as this many, since they leave lanes idle. */
const FEWEST_LANES = 8;

export interface Variant {
  readonly placed: PlacedKernel;
  /** Present when the shader is an interpreter. */
  readonly bytecode?: BytecodeMap;
  readonly wantsProfile?: boolean;
}

/** The compiled variant, or else why the kernel is to be interpreted. */
export type Choice = Variant | { readonly interpretBecause: string; readonly wantsProfile?: boolean };

const TOO_LARGE = "its compiled shader would take the driver too long to build";

export function chooseVariant(request: Request, after: Checkpoint): Choice {
  const { strategy, threads, guidance } = request;
  if (strategy === "interpret") {
    const obstacle = obstacleToInterpreting(request, new CallGraph(request));
    if (obstacle)
      throw new CompileError(
        `this kernel cannot be interpreted, because ${obstacle}`,
        undefined,
        "let it be compiled",
      );
    return { interpretBecause: 'its strategy is "interpret"' };
  }
  if (!threads) return chooseStandalone(request, after);
  const { profile, bets = "frames" } = guidance;
  const mayUseProfile = bets === "frames" || bets === "profile";
  const choice =
    profile && mayUseProfile
      ? (chooseByProfile(request, profile, after) ?? chooseUnaided(request, false, after))
      : chooseUnaided(request, mayUseProfile, after);
  return "placed" in choice && isTooLargeToPause(request, choice.placed)
    ? { interpretBecause: TOO_LARGE }
    : choice;
}

/** Builds the interpreter's variant. */
export function interpreted(request: Request, reason: string, after: Checkpoint): Variant {
  const instance = new Instance(request, new CallGraph(request), true);
  const { code, bytecode } = interpret(instance);
  const { name, body, imported } = request.module.functions[request.entry.index]!;
  const entry = { offset: body?.instructions[0]!.offset ?? imported!.offset, functionName: name };
  instance.notes.add(
    "interpreted",
    `this kernel is interpreted, which is many times slower than compiled code, because ${reason}`,
    entry,
  );
  return {
    placed: checked(placeAccesses(after("interpret", simplify(code)), factsOf(instance)), after),
    bytecode,
  };
}

function obstacleToInterpreting({ threads }: Request, calls: CallGraph): string | undefined {
  if (calls.reachesImport(SUBGROUP_IMPORTS)) return "it uses subgroup operations";
  if (calls.reachesImport(WARP_IMPORTS)) return "it uses warp operations";
  return !threads && calls.reachesImport(COOPERATION)
    ? "it has barriers, and its host may not let it pause"
    : undefined;
}

function mayInterpret(request: Request, calls: CallGraph): boolean {
  return request.strategy !== "compile" && !obstacleToInterpreting(request, calls);
}

/** With no profile, the whole kernel is compiled if that gives a small shader. */
function chooseUnaided(request: Request, mayAskForProfile: boolean, after: Checkpoint): Choice {
  const calls = new CallGraph(request);
  const canInterpret = mayInterpret(request, calls);
  const tooLarge = { interpretBecause: TOO_LARGE, wantsProfile: mayAskForProfile };
  // A heap makes most accesses paged, and several times as large, so the attempt would only cost time.
  if (mayAskForProfile && canInterpret && calls.size > SMALL_SHADER / 3 && calls.growsMemory) return tooLarge;
  if (request.guidance.forces?.includes("sharing")) calls.shareAll();
  if (calls.size > WORTH_TRYING) calls.share(canInterpret ? 0 : LARGE_SHADER);
  if (calls.size > WORTH_TRYING && canInterpret) return tooLarge;
  let placed = placeStatically(request, translated(request, calls, after), after);
  if (sizeOf(placed) > SMALL_SHADER && !calls.shares && canInterpret) {
    calls.share(0);
    if (calls.shares) placed = placeStatically(request, translated(request, calls, after), after);
  }
  const isLarge = sizeOf(placed) > SMALL_SHADER;

  if (isLarge && canInterpret) return tooLarge;
  const couldBeBetter =
    isLarge || calls.shares || needsPages(placed.reach) || request.guidance.forces?.includes("profile");
  return { placed, wantsProfile: mayAskForProfile && couldBeBetter };
}

/** The size of a shader that takes as long to build as the interpreter would take to do the launch's work. */
function affordableSize({ threads, runs }: Request, profile: ExecutionProfile): number {
  const instructions = [...profile.executions.values()].reduce((a, b) => a + b, 0) / profile.invocations;
  const work = instructions * Math.max(FEWEST_LANES, threads![0] * threads![1] * threads![2]) * runs;
  // This solves size × (1 + size / DOUBLING_SIZE) = time.
  const time = work / INSTRUCTIONS_PER_UNIT;
  return Math.min(LARGE_SHADER, (Math.sqrt(1 + (4 * time) / DOUBLING_SIZE) - 1) * (DOUBLING_SIZE / 2));
}

/** Pausing carries each saved word out of each loop, which can be many times the size of the kernel itself. */
function isTooLargeToPause(request: Request, placed: PlacedKernel): boolean {
  const { pauses, profile } = request.guidance;
  if (!pauses || !mayInterpret(request, new CallGraph(request))) return false;
  const { slotCount, points } = planPauses(placed.code);
  // Without a profile the work is unknown, but a kernel that has to pause does much.
  const budget = profile ? Math.max(SMALL_SHADER, affordableSize(request, profile)) : 2 * WORTH_TRYING;
  return sizeOf(placed) + COSTS.savedWord * slotCount * points.length > budget;
}

/** Compiles only what ran in the profile. Undefined if the memory that it used is too large to pack. */
function chooseByProfile(request: Request, profile: ExecutionProfile, after: Checkpoint): Choice | undefined {
  const { target, guidance } = request;
  const affordable = affordableSize(request, profile);
  const budget = Math.max(SMALL_SHADER, affordable);
  const calls = new CallGraph(request, profile);
  if (guidance.forces?.includes("sharing")) calls.shareAll();
  if (calls.size > budget) calls.share(affordable);
  if (calls.size > budget && mayInterpret(request, new CallGraph(request)))
    return { interpretBecause: TOO_LARGE };

  const translation = translated(request, calls, after);
  const { code, facts } = translation;
  // Without a heap, the usual analyses keep stack frames in registers, which is faster than any memory.
  if (facts.memory.end === facts.initialMemoryBytes && !guidance.forces?.includes("profile")) {
    const placed = placeStatically(request, translation, after);
    if (!needsPages(placed.reach) && sizeOf(placed) <= budget) return { placed };
  }
  const layout = packMemory(profile, facts.image, facts.memory.end);
  if (layout.heapBytes > largestScratchQuota(request, target) / 2) return undefined;
  return { placed: checked(betOnProfile(code, facts, profile, layout), after) };
}

/** A standalone shader has no host to run it again. It needs scratch memory only if its compiled form does. */
function chooseStandalone(request: Request, after: Checkpoint): Choice {
  const calls = new CallGraph(request);
  const inlinedSize = calls.size;
  const canInterpret = mayInterpret(request, calls);
  if (inlinedSize > SMALL_SHADER) calls.share(0);
  if (calls.size > 4 * LARGE_SHADER && canInterpret) return { interpretBecause: TOO_LARGE };
  let placed = placeStatically(request, translated(request, calls, after), after);
  if (calls.shares && inlinedSize <= LARGE_SHADER && needsScratch(placed)) {
    // Inlining gives stack frames constant addresses, which may spare the host that buffer.
    const inlined = placeStatically(request, translated(request, new CallGraph(request), after), after);
    if (!needsScratch(inlined)) placed = inlined;
  }
  return canInterpret && needsScratch(placed) && sizeOf(placed) > WORTH_TRYING
    ? { interpretBecause: TOO_LARGE }
    : { placed };
}

function translated(request: Request, calls: CallGraph, after: Checkpoint): ReturnType<typeof translate> {
  const { code, facts } = translate(request, calls);
  return { code: after("simplify", unroll(simplify(after("translate", code)))), facts };
}

function placeStatically(
  { guidance }: Request,
  { code, facts }: ReturnType<typeof translate>,
  after: Checkpoint,
): PlacedKernel {
  const placed = checked(placeAccesses(code, facts), after);
  const betsOnFrames = (guidance.bets ?? "frames") === "frames" && needsPages(placed.reach);
  return (betsOnFrames && betOnFrame(placed)) || placed;
}

function checked(placed: PlacedKernel, after: Checkpoint): PlacedKernel {
  after("place accesses", placed.code);
  return placed;
}

function needsScratch({ code, reach }: PlacedKernel): boolean {
  return needsPages(reach) || findValues(code, "save").length > 0;
}

/** A better estimate than the call graph's, now that each access has its place. */
function sizeOf({ code, reach, facts }: PlacedKernel): number {
  const live = findLiveValues(code);
  const { paged, local } = countSlowAccesses(reach);
  const wide = facts.request.target.int64 ? 1 : COSTS.splitOperation;
  let size = paged * (COSTS.pagedAccess - COSTS.access) + local * (COSTS.localAccess - COSTS.access);
  for (const { body, isLoopHeader, condition } of code.blocks) {
    size += (isLoopHeader ? COSTS.loop : 0) + (condition ? COSTS.branch : 0);
    for (const value of body)
      if (live[value.id]) size += isAccess(value) ? COSTS.access : isWide(value.type) ? wide : 1;
  }
  return size;
}

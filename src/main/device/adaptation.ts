import { createHash } from "node:crypto";
import type { CompiledKernel } from "../../compiler/base/compiled-kernel.ts";
import type { ExecutionProfile, Guidance } from "../../compiler/base/guidance.ts";
import { lengthOf } from "../../compiler/base/spans.ts";
import type { Target } from "../../compiler/base/target.ts";
import type { recompile } from "../../compiler/compile.ts";
import { firstScratchQuota, largestScratchQuota } from "../../compiler/host/dispatch-plan.ts";
import type { KernelReport } from "../../compiler/host/report.ts";
import { encodeMessage } from "../../protocol/codec.ts";
import { digestOf } from "./work-buffers.ts";

const QUOTA_GROWTH = 4;
/** After this many profiles, a kernel is too unpredictable to bet on. */
const MOST_PROFILES = 8;
/** Each later profile gets four times as long, up to about what another build of the pipeline would take. */
const FIRST_PROFILE_MS = 250;
const LONGEST_PROFILE_MS = 4000;
/** Keeps a dispatch of the interpreter near 50 ms on a GPU, well under its watchdog. */
const USUAL_TURN_BUDGET = 2 ** 15;
const LEAST_TURN_BUDGET = 16;
/** The turns that a dispatch takes from a driver's limit outside the loops that count them. */
const UNCOUNTED_TURNS = 1024;

/** Runs some invocations on the CPU, starting with the workgroup of `first`, and adds what they do to `earlier`. */
export type ProfileSampler = (request: {
  earlier?: ExecutionProfile;
  first?: number;
  budgetMs: number;
}) => ExecutionProfile | undefined;

/** All that a kernel's runs have taught, as plain data. */
export interface Lessons {
  readonly kernel: CompiledKernel;
  readonly guidance: Guidance;
  readonly isRevised: boolean;
  readonly scratchQuota: number;
  readonly turnBudget: number;
}

/** The shader that runs in a kernel's place, and what the kernel's runs have shown it to need. */
export class Adaptation {
  /** Bytes of scratch memory for each invocation: the least that has been enough. */
  scratchQuota: number;
  turnBudget: number;
  /** It has been compiled again. */
  isRevised = false;
  private guidance: Guidance;
  private profiles = 0;

  constructor(
    public kernel: CompiledKernel,
    private readonly target: Target,
    subgroupSize: number,
    private readonly compile: typeof recompile,
  ) {
    const { guidance = {}, target: compiledFor } = kernel.source?.options ?? {};
    this.guidance = guidance;
    this.scratchQuota = firstScratchQuota(kernel.layout);
    // The lanes of a subgroup share the driver's limit, and at worst each is in a loop of its own.
    const limit = compiledFor?.loopLimit;
    this.turnBudget =
      guidance.turnBudget ??
      (limit ? Math.floor((limit - UNCOUNTED_TURNS) / subgroupSize) : USUAL_TURN_BUDGET);
  }

  get lessons(): Lessons {
    const { kernel, guidance, isRevised, scratchQuota, turnBudget } = this;
    return { kernel, guidance, isRevised, scratchQuota, turnBudget };
  }

  set lessons(lessons: Lessons) {
    Object.assign(this, lessons);
  }

  get pauses(): boolean {
    return this.kernel.layout.bindings.some(({ kind }) => kind === "state");
  }

  /** Whether a run may have to be undone and tried again. */
  get mayGiveUp(): boolean {
    return this.kernel.source !== undefined || this.canGrow;
  }

  /** Replaces a kernel that wants a profile with one that is compiled for it. */
  takeFirstProfile(sample: ProfileSampler): void {
    const profile = this.nextProfile(sample);
    if (profile) this.revise({ profile }, true);
    else this.kernel = { ...this.kernel, wantsProfile: false };
  }

  /** Prepares to try again after a run that gave up. False if it did not, or if nothing is left to try. */
  recover(report: KernelReport, sample: ProfileSampler): boolean {
    // A cut loop leaves wrong values behind, which may be all that lost a bet or used up the scratch memory.
    if (report.loopCut) return this.avoidLoopCut();
    if (report.betLost) return this.betLess(sample, report.betLostBy);
    if (!report.scratchExhausted || !this.canGrow) return false;
    this.scratchQuota *= QUOTA_GROWTH;
    return true;
  }

  private get canGrow(): boolean {
    const { layout } = this.kernel;
    const grows = layout.bindings.some((binding) => binding.kind === "scratch" && !binding.isFixed);
    return grows && this.scratchQuota < largestScratchQuota(layout, this.target);
  }

  private avoidLoopCut(): boolean {
    if (this.pauses) return this.turnBudget > LEAST_TURN_BUDGET && (this.turnBudget >>= 1) > 0;
    if (!this.kernel.source || this.guidance.pauses) return false;
    // lavapipe counts a turn even for a loop that it skips, and pausing is much slower than filling an array.
    if (this.kernel.fillsLazily) {
      this.revise({ fillsEagerly: true });
      return true;
    }
    this.revise({ pauses: true });
    return this.pauses;
  }

  private betLess(sample: ProfileSampler, loser: number | undefined): boolean {
    const { bets = "frames" } = this.guidance;
    if (!this.kernel.source || bets === "none") return false;
    const profile =
      bets !== "memory" && this.profiles < MOST_PROFILES ? this.nextProfile(sample, loser) : undefined;
    const before = shaderKeyOf(this.kernel);
    if (profile) this.revise({ bets: "profile", profile });
    // The CPU may not repeat what the device did, for example where their floats differ.
    if (shaderKeyOf(this.kernel) === before) this.revise({ bets: bets === "memory" ? "none" : "memory" });
    return true;
  }

  private nextProfile(sample: ProfileSampler, first?: number): ExecutionProfile | undefined {
    const budgetMs = Math.min(LONGEST_PROFILE_MS, FIRST_PROFILE_MS * 4 ** this.profiles++);
    return sample({ earlier: this.guidance.profile, first, budgetMs });
  }

  private revise(changes: Guidance, keepsInterpreter: boolean = false): void {
    const { source } = this.kernel;
    this.guidance = { ...this.guidance, ...changes };
    this.isRevised = true;
    const kernel = this.compile(this.kernel, this.guidance, keepsInterpreter);
    this.kernel = { ...kernel, wantsProfile: false, ...(kernel.source && { source }) };
    // An interpreter's pages must hold what the profile wrote. To find that out by failing would take whole runs.
    const written = kernel.layout.bytecode ? (this.guidance.profile?.written ?? []) : [];
    const first = firstScratchQuota(kernel.layout);
    const expected = written.reduce((bytes, span) => bytes + lengthOf(span), first);
    this.scratchQuota = Math.min(4 * Math.ceil(expected / 4), first * QUOTA_GROWTH ** 2);
  }
}

/** Whether a kernel's runs can change how it is run. */
export function adapts({ source, layout }: CompiledKernel): boolean {
  return source !== undefined || layout.bindings.some(({ kind }) => kind === "scratch" || kind === "state");
}

const kernelKeys = new WeakMap<CompiledKernel, string>();

/** Equal for kernels that were compiled from the same module with the same options. */
export function kernelKeyOf(kernel: CompiledKernel): string {
  const { source } = kernel;
  if (!kernelKeys.has(kernel)) {
    const hash = createHash("sha256").update(source?.bytes ?? kernel.spirv);
    kernelKeys.set(kernel, hash.update(encodeMessage(source?.options ?? kernel.layout)).digest("base64"));
  }
  return kernelKeys.get(kernel)!;
}

function shaderKeyOf({ spirv, layout }: CompiledKernel): string {
  return [
    spirv,
    ...layout.bindings.flatMap((binding) => (binding.kind === "constants" ? [binding.words] : [])),
  ]
    .map(digestOf)
    .join();
}

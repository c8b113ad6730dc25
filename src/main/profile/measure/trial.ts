import { countElements } from "../../../experiment/data/element-type.ts";
import { frames } from "../../../experiment/steps.ts";
import type { Command, ShaderSummary, SubmitResult } from "../../../protocol/device-api.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { caveatOf, type DeviceIdentity, type ShaderCaveat } from "../../../protocol/profile.ts";
import type { DeviceChoice, ShaderFacts } from "../../../protocol/run.ts";
import { toScoriaError } from "../../base/errors.ts";
import { summarizeShader } from "../../device/shader-summary.ts";
import type { Job } from "../../engine/engine.ts";
import type { OpenExperiment } from "../../engine/open-experiment.ts";
import { execute } from "../../engine/run/execute.ts";
import { type PreparedExperiment, prepareExperiment } from "../../engine/run/prepared-experiment.ts";
import type { PreparedStep } from "../../engine/run/prepared-step.ts";
import { findSpilled } from "../../engine/run/spills.ts";
import { describeShader } from "../../engine/run/step-shader.ts";
import { releaseBuffers, uploadBuffers } from "../../engine/run/upload.ts";
import { Sampler, type Stretch } from "./sampler.ts";
import { sum } from "./statistics.ts";

/** An experiment, and the device to run it on. */
export interface Contender {
  readonly open: OpenExperiment;
  readonly device?: DeviceChoice;
  /** Builds its sources even if they are cached, so that the time of that can be shown. */
  readonly isCold?: boolean;
}

const MOST_DISPATCHES_IN_A_STRETCH = 64;
/** The compiler is told of this much work, so that it prefers a compiled shader to one that is quick to build. */
const EXPECTED_PASSES = 1_000_000;

let trialsMade = 0;

/** An experiment on a device, ready to run again and again. Its buffers are its own, so the user's stay as they are. */
export class Trial {
  /** The buffers that are in the host's memory, because the device's was full. */
  spilled: readonly string[] = [];
  /** The buffers that a pass reads before it overwrites them. A copy of each is kept to restore it from. */
  private readonly overwritten: readonly string[];
  private shaders = new Map<PreparedStep, ShaderSummary>();

  private constructor(readonly prepared: PreparedExperiment) {
    const { steps, buffers } = prepared;
    this.overwritten = [...buffers.keys()].filter(
      (name) =>
        steps.some(({ reads }) => reads.includes(name)) && steps.some(({ writes }) => writes.includes(name)),
    );
  }

  static async use<Result>(
    job: Job,
    { open, device, isCold }: Contender,
    work: (trial: Trial) => Promise<Result>,
  ): Promise<Result> {
    if (open.experiment.steps.length === 0) {
      throw new ScoriaError({
        ...open.placeOf(["steps"]),
        message: "there is no step to time",
        help: "add a kernel",
      });
    }
    const scope = `trial ${++trialsMade}`;
    const prepared = await prepareExperiment(job, open, { device, scope, isCold, passes: EXPECTED_PASSES });
    const trial = new Trial(prepared);
    try {
      await uploadBuffers(prepared);
      trial.spilled = await findSpilled(prepared);
      for (const name of trial.overwritten)
        await prepared.device.copyBuffer(prepared.held(name), trial.copyOf(name));
      return await work(trial);
    } catch (error) {
      throw withoutScope(toScoriaError(error), prepared.held(""));
    } finally {
      await releaseBuffers(prepared);
      await job.engine.devices.destroyBuffers(
        device,
        trial.overwritten.map((name) => trial.copyOf(name)),
      );
    }
  }

  get device(): DeviceIdentity {
    const { name, type, driver } = this.prepared.description;
    return { name, type, driver };
  }

  /** Invocations in one pass. */
  get elements(): number {
    return sum(this.prepared.steps.map(({ threads, runs }) => countElements(threads) * runs));
  }

  /** The shader that last ran for a step. */
  shaderOf(step: PreparedStep): ShaderFacts {
    return describeShader(step, this.shaders.get(step)).facts;
  }

  /** Says if a buffer has spilled or, failing that, if a kernel is interpreted or pauses. Each makes it slower. */
  get caveat(): ShaderCaveat | undefined {
    if (this.spilled.length > 0) return "spilled";
    const caveats = Array.from(this.shaders.values(), caveatOf);
    return caveats.includes("interpreted") ? "interpreted" : caveats.find(Boolean);
  }

  /**
   * Runs it from the start, which settles its shaders. Throws on a trap, a failed expectation or, with `verify`, a
   * difference from the CPU.
   */
  async check(verify: boolean = false): Promise<void> {
    await this.rewind();
    const { ok, diagnostics, shaders } = await execute(this.prepared, { verify, cpuOnly: true });
    this.shaders = new Map(shaders);
    const errors = diagnostics.filter(({ severity = "error" }) => severity === "error");
    if (!ok) throw new ScoriaError(errors, "check");
  }

  async rewind(): Promise<void> {
    if (this.overwritten.length > 0) await this.prepared.device.submit(this.restore());
  }

  sampler(): Sampler {
    const { job, steps } = this.prepared;
    return new Sampler({
      submit: (commands) => job.during("sampling", undefined, () => this.submit(commands)),
      restore: this.restore(),
      repeatable: steps.map(
        ({ reads, writes, runs }) => runs === 1 && !writes.some((name) => reads.includes(name)),
      ),
      stretches: this.stretches(),
    });
  }

  /** One pass, with each step's consecutive dispatches together, up to `longest` of them. */
  stretches(longest: number = MOST_DISPATCHES_IN_A_STRETCH): Stretch[] {
    const stretches: { step: number; commands: Command[] }[] = [];
    for (const frame of frames(this.prepared.open.experiment)) {
      for (const { step, iteration } of frame) {
        const last = stretches.at(-1);
        const command: Command = {
          kind: "dispatch",
          dispatch: this.prepared.steps[step]!.dispatch(iteration),
        };
        if (last?.step === step && last.commands.length < longest) last.commands.push(command);
        else stretches.push({ step, commands: [command] });
      }
    }
    return stretches;
  }

  private async submit(commands: readonly Command[]): Promise<SubmitResult> {
    const { device, steps } = this.prepared;
    const result = await device.submit(commands);
    if (result.revisionNs === 0) return result;
    // A shader was replaced during sampling, which happens only if its kernel behaves differently from run to run.
    for (const step of steps) {
      const dispatch = step.dispatch(0);
      if ("kernel" in dispatch) this.shaders.set(step, summarizeShader(await device.currentKernel(dispatch)));
    }
    return result;
  }

  private restore(): Command[] {
    return this.overwritten.map((name) => ({
      kind: "copy",
      from: this.copyOf(name),
      to: this.prepared.held(name),
    }));
  }

  private copyOf(name: string): string {
    return this.prepared.held(`initial/${name}`);
  }
}

/** Replaces the device's scoped buffer names in an error with the experiment's own names. */
function withoutScope(error: ScoriaError, scope: string): ScoriaError {
  if (!error.message.includes(scope)) return error;
  const rename = (message: string): string =>
    message.replaceAll(scope, "").replace(/^(buffer ".*?"): \1/, "$1");
  return new ScoriaError(
    error.diagnostics.map((each) => ({ ...each, message: rename(each.message) })),
    error.failure,
  );
}

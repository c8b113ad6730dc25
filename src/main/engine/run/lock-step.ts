import type { TrapReport } from "../../../compiler/host/report.ts";
import type { Execution } from "../../../experiment/steps.ts";
import { deviceName } from "../../../protocol/device-label.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { Comparison } from "../../../protocol/reference.ts";
import { Verifier } from "../../reference/verifier.ts";
import { placeInSource } from "../kernels/positions.ts";
import { describeNoOutput } from "./no-output.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";
import { aboutStep, type PreparedStep } from "./prepared-step.ts";
import { likelyCauses, SecondDevices } from "./second-device.ts";

/** Checks each execution against the CPU, or a shader against a second device. Either starts from the buffers that the device had. */
export class LockStep {
  readonly verifier: Verifier;
  /** The CPU's or the second device's version of each buffer, from the last execution that wrote it. */
  readonly cpuBuffers = new Map<string, Uint8Array>();
  /** What has been read from the device and not written since. */
  private readonly known = new Map<string, Uint8Array>();
  private readonly second: SecondDevices;

  constructor(
    private readonly prepared: PreparedExperiment,
    private readonly options: { readonly races?: boolean; readonly cpuOnly?: boolean },
  ) {
    const { open, job } = prepared;
    const { races } = options;
    this.verifier = new Verifier({ races, tolerance: open.experiment.tolerance, signal: job.signal });
    this.second = new SecondDevices(prepared);
  }

  /** What the validation layer said on the second devices. */
  get objections(): string[] {
    return this.second.objections;
  }

  get diagnostics(): Diagnostic[] {
    // `Findings` reports the steps that cannot write. These are the ones that could, and did not.
    const idle = this.verifier.idleSteps.map((index) => this.prepared.steps[index]!);
    return [
      ...this.verifier.diagnostics,
      ...idle.filter(({ writes }) => writes.length > 0).flatMap(describeNoOutput),
    ];
  }

  /** `dispatch` runs the execution on the device. */
  async check(
    { step: index, iteration }: Execution,
    dispatch: () => Promise<readonly TrapReport[]>,
    onProgress: (fraction: number) => void,
  ): Promise<void> {
    const { job, steps, buffers, open } = this.prepared;
    const step = steps[index]!;
    const kernel = step.wasm?.reference(iteration);
    const isSkipped = !kernel && (this.options.cpuOnly || this.verifier.hasSkipped(index));
    const used = kernel ? Object.keys(kernel.options.launch.buffers ?? {}) : [...step.reads, ...step.writes];
    const before = await this.read(isSkipped ? [] : used);
    const traps = await dispatch();
    for (const name of step.writes) [this.known, this.cpuBuffers].forEach((copies) => copies.delete(name));
    if (isSkipped) return;
    if (!kernel) return this.checkShader(step, iteration, before);

    const after = await this.read(step.writes);
    const compared = [...before].map(([name, bytes]) => {
      const { type, tolerance } = buffers.get(name)!.spec;
      return [name, { type, tolerance, before: bytes, after: after.get(name) }] as const;
    });
    const results = await aboutStep(open, step, [], () =>
      job.during("verifying", step.label, () =>
        this.verifier.check({
          step: index,
          iteration,
          kernel,
          buffers: Object.fromEntries(compared),
          traps: traps.map(({ site, invocation, count }) => ({ kind: site.kind, invocation, count })),
          locate: (position) => placeInSource(step.built, position),
          onProgress,
        }),
      ),
    );
    for (const [name, bytes] of Object.entries(results)) this.cpuBuffers.set(name, bytes);
  }

  async dispose(): Promise<void> {
    await Promise.all([this.verifier.dispose(), this.second.dispose()]);
  }

  private async checkShader(
    step: PreparedStep,
    iteration: number,
    before: ReadonlyMap<string, Uint8Array>,
  ): Promise<void> {
    const { job, buffers, open, description } = this.prepared;
    const second = await job.during("comparing", step.label, () => this.second.run(step, iteration, before));
    if ("reason" in second) return this.verifier.skip(step.index, second.reason, second.help);

    const traits = await job.engine.kernels.ask(job, "shaderTraits", step.built, undefined);
    const comparisons: [string, Comparison][] = [];
    for (const [name, actual] of await this.read(step.writes)) {
      const expected = second.buffers.get(name)!;
      const { type, tolerance } = buffers.get(name)!.spec;
      const within = [{ type, tolerance }, traits.latitude, open.experiment.tolerance] as const;
      comparisons.push([name, await job.helper.call(job, "compareResults", actual, expected, ...within)]);
      this.cpuBuffers.set(name, expected);
    }
    const execution = { step: step.index, iteration, device: deviceName(second.description) };
    this.verifier.addShader(execution, comparisons, likelyCauses(traits, description, second.description));
  }

  private async read(names: readonly string[]): Promise<Map<string, Uint8Array>> {
    const { device, held } = this.prepared;
    for (const name of names) {
      if (!this.known.has(name)) this.known.set(name, await device.readBuffer(held(name)));
    }
    return new Map(names.map((name) => [name, this.known.get(name)!]));
  }
}

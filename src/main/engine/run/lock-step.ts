import type { TrapReport } from "../../../compiler/host/report.ts";
import type { Execution } from "../../../experiment/steps.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import { Verifier } from "../../reference/verifier.ts";
import { placeInSource } from "../kernels/positions.ts";
import { describeNoOutput } from "./no-output.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";
import { aboutStep } from "./prepared-step.ts";

/** Checks each execution against the CPU, which starts from the buffers that the device had. */
export class LockStep {
  readonly verifier: Verifier;
  /** The CPU's version of each buffer, from the last execution that wrote it. */
  readonly cpuBuffers = new Map<string, Uint8Array>();
  /** What has been read from the device and not written since. */
  private readonly known = new Map<string, Uint8Array>();

  constructor(
    private readonly prepared: PreparedExperiment,
    races: boolean,
  ) {
    const { open, job } = prepared;
    this.verifier = new Verifier({ races, tolerance: open.experiment.tolerance, signal: job.signal });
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
    const before = await this.read(Object.keys(kernel?.options.launch.buffers ?? {}));
    const traps = await dispatch();
    for (const name of step.writes) [this.known, this.cpuBuffers].forEach((copies) => copies.delete(name));
    if (!kernel) return this.verifier.skip(index);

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

  private async read(names: readonly string[]): Promise<Map<string, Uint8Array>> {
    const { device, held } = this.prepared;
    for (const name of names) {
      if (!this.known.has(name)) this.known.set(name, await device.readBuffer(held(name)));
    }
    return new Map(names.map((name) => [name, this.known.get(name)!]));
  }
}

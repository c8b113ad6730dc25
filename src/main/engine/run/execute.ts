import { countFrames, frames } from "../../../experiment/steps.ts";
import type { Execution } from "../../../experiment/steps.ts";
import type { ShaderSummary } from "../../../protocol/device-api.ts";
import type { DeviceNeed } from "../../../protocol/device.ts";
import type { Diagnostic } from "../../../protocol/diagnostic.ts";
import type { RunOptions, RunReport, StepReport } from "../../../protocol/run.ts";
import { DispatchQueue } from "./dispatch-queue.ts";
import { checkExpectations, describeFailedExpectation } from "./expectations.ts";
import type { LockStep } from "./lock-step.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";
import { aboutStep, type PreparedStep } from "./prepared-step.ts";
import { findSpilled, warnOfSpill } from "./spills.ts";
import { describeShader } from "./step-shader.ts";

const PROGRESS_MILLISECONDS = 100;

export interface ExecuteOptions extends Pick<RunOptions, "verify" | "races" | "frames" | "compareStep"> {
  /** Verify leaves shaders alone. One that is being tuned may well suit only its own device. */
  readonly cpuOnly?: boolean;
  /** The frames before this one have run already. */
  readonly firstFrame?: number;
  /** The caller has already called `buildPipelines`. */
  readonly hasPipelines?: boolean;
  /** Called just before and just after the last execution of `compareStep`. */
  readonly onCompare?: (moment: "before" | "after") => Promise<void>;
}

export interface Outcome extends Omit<RunReport, "buffers"> {
  /** After Verify, the CPU's or the second device's version of the buffers. */
  readonly cpuBuffers?: ReadonlyMap<string, Uint8Array>;
  /** The shader that last ran, for each WebAssembly step that ran. */
  readonly shaders: ReadonlyMap<PreparedStep, ShaderSummary>;
}

/** Runs the steps on the buffers as they are, and makes every check that the experiment and `options` ask for. */
export async function execute(prepared: PreparedExperiment, options: ExecuteOptions = {}): Promise<Outcome> {
  const { open, steps, timeline, description } = prepared;
  if (!options.hasPipelines) await buildPipelines(prepared);
  const needsOf = (step: PreparedStep): Promise<DeviceNeed[]> =>
    aboutStep(open, step, [], () => prepared.device.needs(step.dispatch(0)));
  const needs: DeviceNeed[][] = [];
  for (const step of steps) needs.push(await needsOf(step));
  const { executions, frame, frameCount } = chooseFrames(prepared, options);
  const queue = new DispatchQueue(prepared);
  const checks = options.verify || options.races;
  const lockStep = checks ? new (await import("./lock-step.ts")).LockStep(prepared, options) : undefined;
  try {
    await timeline.record(lockStep ? "verify" : "dispatch", open.experiment.title ?? "steps", () =>
      runAll(prepared, executions, queue, lockStep, options),
    );
  } finally {
    await lockStep?.dispose();
  }

  const { findings, times, shaders } = queue;
  const described = steps.map((step) => describeShader(step, shaders.get(step)));
  // The run may have replaced the shader of a kernel that has a source.
  for (const step of shaders.keys()) if (step.wasm!.kernel.source) needs[step.index] = await needsOf(step);
  const expectations =
    frame === frameCount
      ? await prepared.job.during("expectations", undefined, () => checkExpectations(prepared))
      : [];
  const objections = [...(await prepared.device.takeValidationMessages()), ...(lockStep?.objections ?? [])];
  const diagnostics: Diagnostic[] = [
    ...(await findings.diagnose()),
    ...(lockStep?.diagnostics ?? []),
    ...expectations.filter(({ ok }) => !ok).map((report) => describeFailedExpectation(prepared, report)),
    ...objections.map((text) => ({ message: `Vulkan's validation layer says: ${text}` })),
    ...described.flatMap((shader) => shader.diagnostics),
    ...(await findSpilled(prepared)).map((name) => warnOfSpill(prepared, name)),
    ...[...prepared.buffers.values()].flatMap((buffer) => buffer.diagnostics),
  ];
  const verify = lockStep?.verifier.report();
  const sizeOf = (name: string): number => prepared.buffers.get(name)!.byteLength;
  return {
    ok: verify?.ok !== false && diagnostics.every(({ severity = "error" }) => severity !== "error"),
    device: {
      index: description.index,
      name: description.name,
      type: description.type,
      driver: description.driver,
    },
    steps: steps.map(({ label, threads, workgroup, reads, writes, index }): StepReport => ({
      label,
      threads,
      workgroup,
      ...times[index]!,
      ...described[index]!.facts,
      boundBytes: [...reads, ...writes].reduce((sum, name) => sum + sizeOf(name), 0),
      needs: needs[index]!,
    })),
    phases: timeline.phases,
    diagnostics,
    traps: findings.traps,
    expectations,
    verify,
    prints: findings.prints,
    printsDropped: findings.printsDropped,
    frame,
    frameCount,
    cpuBuffers: lockStep?.cpuBuffers,
    shaders,
  };
}

/** Builds every pipeline before any step runs, so that the buffers are unchanged if the device refuses one. */
export async function buildPipelines({
  job,
  open,
  steps,
  device,
  timeline,
}: PreparedExperiment): Promise<void> {
  for (const step of steps) {
    const dispatch = (step.checkedDispatch ?? step.dispatch)(0);
    await aboutStep(open, step, [], () =>
      timeline.record("pipeline", step.label, () =>
        job.during("pipeline", step.label, () => device.prepare(dispatch)),
      ),
    );
  }
}

function chooseFrames(
  { open: { experiment } }: PreparedExperiment,
  { firstFrame = 0, frames: wanted = Infinity }: ExecuteOptions,
): { executions: Execution[]; frame: number; frameCount: number } {
  const frameCount = countFrames(experiment);
  const frame = Math.min(frameCount, firstFrame + wanted);
  const chosen: Execution[][] = [];
  let passed = 0;
  for (const executions of frames(experiment)) {
    if (passed >= frame) break;
    if (passed++ >= firstFrame) chosen.push(executions);
  }
  return { executions: chosen.flat(), frame, frameCount };
}

async function runAll(
  { job, steps }: PreparedExperiment,
  executions: readonly Execution[],
  queue: DispatchQueue,
  lockStep: LockStep | undefined,
  { compareStep, onCompare }: ExecuteOptions,
): Promise<void> {
  const compared = executions.findLast(({ step }) => step === compareStep);
  let [lastTold, fraction] = [performance.now(), 0];
  const tell = (done: number, { label }: PreparedStep): void => {
    if (performance.now() - lastTold < PROGRESS_MILLISECONDS) return;
    lastTold = performance.now();
    // A kernel may have to run again, and its progress should not go back.
    fraction = Math.max(fraction, done / executions.length);
    job.progress({ stage: lockStep ? "verify" : "dispatch", label, fraction });
  };
  // Beside the CPU check, the device is the quicker of the two.
  if (!lockStep) queue.onProgress = tell;
  for (const [index, execution] of executions.entries()) {
    const step = steps[execution.step]!;
    const pause = async (moment: "before" | "after"): Promise<void> => {
      await queue.flush();
      await onCompare?.(moment);
    };

    tell(queue.done, step);
    if (execution === compared) await pause("before");
    if (lockStep && !lockStep.verifier.failed)
      await lockStep.check(
        execution,
        () => queue.runAlone(execution),
        (part) => tell(index + part, step),
      );
    else await queue.add(execution);
    if (execution === compared) await pause("after");
  }
  await queue.flush();
}

import type { SubmitResult } from "../../../protocol/device-api.ts";
import { formatPlural } from "../../../protocol/format.ts";
import type { Activity, TimelineSpan } from "../../../protocol/profile.ts";
import { aboutStep } from "../../engine/run/prepared-step.ts";
import { sum } from "../measure/statistics.ts";
import type { Trial } from "../measure/trial.ts";

/** A long simulation has too many dispatches to draw one by one. */
const MOST_SPANS = 256;

/** Runs a new trial for the first time, and lays the time of each stage end to end. */
export async function timeFirstRun(trial: Trial): Promise<TimelineSpan[]> {
  const { job, open, steps, device, timeline, held } = trial.prepared;
  const spans: TimelineSpan[] = [];
  const add = (activity: Activity, label: string, durationNs: number): void => {
    const { startNs = 0, durationNs: previousNs = 0 } = spans.at(-1) ?? {};
    spans.push({ activity, label, startNs: startNs + previousNs, durationNs: Math.round(durationNs) });
  };
  const addRecorded = (activity: "toolchain" | "upload"): void => {
    for (const { stage, label, durationNs } of timeline.phases)
      if (stage === activity) add(activity, label, durationNs);
  };

  addRecorded("toolchain");
  // The engine remembers compiled kernels and pipelines, so both are made again to see what they cost.
  for (const { label, wasm } of steps) {
    if (!wasm) continue;
    const { bytes, options } = wasm.reference(0);
    job.progress({ stage: "compile", label, bytes: bytes.length });
    const start = performance.now();
    await job.during("compiling", label, () => job.helper.call(job, "compile", bytes, options));
    add("compile", label, (performance.now() - start) * 1e6);
  }
  addRecorded("upload");
  for (const step of steps) {
    const build = (): Promise<number> => device.prepare(step.dispatch(0), { fresh: true });
    const buildNs = await aboutStep(open, step, [], () => job.during("pipeline", step.label, build));
    if (buildNs > 0) add("pipeline", step.label, buildNs);
  }

  const stretches = trial.stretches(sum(steps.map(({ runs }) => runs)) > MOST_SPANS ? undefined : 1);
  let laterNs = 0;
  for (const [index, { step, commands }] of stretches.entries()) {
    const earlier = timeline.phases.length;
    const submit = (): Promise<SubmitResult> =>
      job.during("running", steps[step]!.label, () => device.submit([{ kind: "span", commands }]));
    const { spansNs, wallNs } = await aboutStep(open, steps[step]!, [], () =>
      timeline.record("dispatch", steps[step]!.label, submit),
    );
    for (const { stage, label, durationNs } of timeline.phases.slice(earlier))
      if (stage === "cpu-profile" || stage === "recompile" || stage === "pipeline")
        add(stage, label, durationNs);
    const label =
      steps[step]!.label + (commands.length > 1 ? `, ${formatPlural(commands.length, "run")}` : "");
    if (index < MOST_SPANS) add("dispatch", label, spansNs[0] ?? wallNs);
    else laterNs += spansNs[0] ?? wallNs;
  }
  if (laterNs > 0) add("dispatch", "all later runs", laterNs);

  for (const name of new Set(steps.flatMap(({ writes }) => writes)))
    add("readback", name, await device.timeReadback(held(name)));
  return spans;
}

// The captions that go with the charts, in the window and on the command line.
import { deviceLabel } from "../protocol/device-label.ts";
import {
  formatBytes,
  formatCount,
  formatDuration,
  formatRate,
  formatPercent,
  formatPlural,
  formatRatio,
} from "../protocol/format.ts";
import type {
  Comparison,
  DeviceIdentity,
  Heat,
  Measurement,
  Peaks,
  ShaderCaveat,
  StepProfile,
  Tuned,
  RaceResult,
  RunRecord,
  StepSettings,
  Sweep,
  Work,
} from "../protocol/profile.ts";
import type { ShaderFacts } from "../protocol/run.ts";
import { describePlacing, placeOnRoofline } from "./roofline.ts";

export function describeDevice(device: DeviceIdentity): string {
  return `${deviceLabel(device)}, ${device.driver.name} ${device.driver.version}`;
}

export function describeSampling({ samples, batch, stoppedBy, rejectedSamples, clock }: Measurement): string {
  const taken = formatPlural(samples, "sample") + (batch > 1 ? ` of ${formatCount(batch)} runs` : "");
  return [
    stoppedBy === "stable" ? `stable after ${taken}` : `time ran out after ${taken}`,
    rejectedSamples > 0 && `${formatCount(rejectedSamples)} dropped for bad timestamps`,
    clock === "wall" && "wall time",
  ]
    .filter(Boolean)
    .join("; ");
}

/** "interpreted, 48.2 KiB". */
export function describeShaderFacts({ strategy, shaderBytes, pauses }: ShaderFacts): string {
  const kind =
    strategy === "interpret" ? "interpreted" : strategy && (pauses ? "compiled with pauses" : "compiled");
  return [kind, formatBytes(shaderBytes)].filter(Boolean).join(", ");
}

/** What follows a variant's name or time, to say that it is not plain compiled code. */
export function caveatSuffix(caveat: ShaderCaveat | undefined): string {
  return caveat ? ` (${caveat})` : "";
}

/** A step's figures other than its times, as pairs of a label and a value. */
export function factsOf(step: StepProfile, peaks: Peaks | undefined): [string, string][] {
  const { elementsPerSecond, bytesPerSecond, flopsPerSecond, work, cpuNs, cpuCoverage, medianNs } = step;
  const placing = peaks && placeOnRoofline(step, peaks);
  const rates = [
    formatRate(elementsPerSecond, "elements"),
    bytesPerSecond && formatRate(bytesPerSecond, "B"),
    flopsPerSecond && formatRate(flopsPerSecond, "FLOP"),
  ];
  const facts = {
    Shader: describeShaderFacts(step),
    Sampling: describeSampling(step),
    Rates: rates.filter(Boolean).join(", "),
    Counted: work && describeWork(work),
    Roofline: placing && describePlacing(placing),
    "On the CPU":
      cpuNs &&
      `${cpuCoverage === 1 ? "" : "about "}${formatDuration(cpuNs)} as a plain loop in one warm thread, ${describeSpeed(cpuNs / medianNs)} than the device`,
  };
  return Object.entries(facts).filter((fact): fact is [string, string] => Boolean(fact[1]));
}

function describeWork({
  floatOperations,
  integerOperations,
  bytesRead,
  bytesWritten,
  coverage,
}: Work): string {
  const operations =
    floatOperations > 0
      ? `${formatCount(floatOperations)} FLOPs`
      : `${formatCount(integerOperations)} integer OPs`;
  const estimate = coverage < 1 ? ` (scaled up from ${formatPercent(coverage)} of the threads)` : "";
  return `${operations}, ${formatBytes(bytesRead)} read, ${formatBytes(bytesWritten)} written${estimate}`;
}

export function describeOutcomes({ points, pointCount, isSearch }: Sweep): string {
  const counts = ["measured", "wrong", "skipped"].flatMap((status) => {
    const count = points.filter((point) => point.status === status).length;
    return count > 0 ? [`${formatCount(count)} ${status}`] : [];
  });
  const done = isSearch
    ? `${formatPlural(points.length, "variant")} tried`
    : `${formatCount(points.length)} of ${formatPlural(pointCount, "variant")}`;
  return counts.length > 0 ? `${done}: ${counts.join(", ")}` : done;
}

/** "1.20× faster", from a ratio of times. The figure is never under 1, so it cannot be read the wrong way round. */
export function describeSpeed(ratio: number): string {
  return ratio < 1 ? `${formatRatio(1 / ratio)} faster` : `${formatRatio(ratio)} slower`;
}

export function describeHeat({ ratio, tookLead }: Heat): string {
  return describeSpeed(ratio) + (tookLead ? ", took the lead" : "");
}

/** "1.10–1.30× faster", or "1.02× faster to 1.05× slower". */
export function describeSpeedInterval({ low, high }: Comparison): string {
  if (low < 1 && high >= 1) return `${describeSpeed(low)} to ${describeSpeed(high)}`;
  const [least, most] = high < 1 ? [1 / high, low] : [low, high];
  return `${formatRatio(least).slice(0, -1)}–${describeSpeed(most)}`;
}

export function describeRatio(comparison: Comparison): string {
  return `${describeSpeed(comparison.ratio)} (${describeSpeedInterval(comparison)})`;
}

/** Names a difference only if it is clear. */
export function describeVerdict({ verdict, ratio }: Comparison): string {
  return verdict === "same"
    ? "about the same"
    : verdict === "unclear"
      ? "not clearly different"
      : describeSpeed(ratio);
}

/** A sweep's leader counts only if it also beat the current settings when they were timed in turns. */
export function isClearWinner({ isCurrent, race }: Tuned): boolean {
  return !isCurrent && race.comparison.verdict === "faster";
}

export function describeWinner(best: Tuned): string {
  return isClearWinner(best) ? `Best: ${best.label}` : "No variant is clearly faster";
}

export function describeGain(best: Tuned): string {
  const { base, challenger } = best.race;
  if (best.label === base.label)
    return `Nothing that was tried beat the current settings, at ${formatDuration(base.medianNs)}.`;
  if (best.isCurrent)
    return `The current settings, ${best.label}, led at ${formatDuration(challenger.medianNs)}.`;
  const times = `${formatDuration(challenger.medianNs)} against ${formatDuration(base.medianNs)}`;
  const subject = isClearWinner(best) ? "Measured afresh" : `The leader, ${best.label}, measured afresh`;
  const gain = `${subject}: ${describeRaceVerdict(best.race)}, at ${times}.`;
  return [gain, describeUnfairness(best.race)].filter(Boolean).join(" ");
}

export function describeRaceVerdict({ comparison, unfairBecause }: RaceResult): string {
  return unfairBecause ? "not comparable" : describeVerdict(comparison);
}

/** The sentence that says why a race has no verdict, if it was unfair. */
export function describeUnfairness({ unfairBecause }: RaceResult): string | undefined {
  return unfairBecause && `There is no verdict: ${unfairBecause}. Race them on smaller buffers.`;
}

export function describeOutputs({ outputs, difference }: RaceResult): string {
  if (outputs === "incomparable")
    return "Their outputs were not compared: none has the same name, type and size.";
  return outputs === "same" ? "Their outputs agree." : `Their outputs differ: ${difference}.`;
}

export function describeRounds({ base, comparison, unfairBecause }: RaceResult): string {
  const rounds = formatPlural(base.samples, "round");
  if (unfairBecause) return "their memory differs";
  return comparison.verdict === "unclear" ? `time ran out after ${rounds}` : `decided after ${rounds}`;
}

/** A line for the device, and one for each step. */
export function describeRecord({ device, steps }: RunRecord): string[] {
  return [
    describeDevice(device),
    ...steps.map(
      ({ label, kernelHash, settings }) =>
        `${label} ${kernelHash.slice(0, 8)}: ${settingsInWords(settings).join(", ")}`,
    ),
  ];
}

/** Describes what changed between the previous run and `run`. */
export function describeChanges(run: RunRecord, previous: RunRecord | undefined): string {
  if (!previous) return "first run";
  if (run.steps.length !== previous.steps.length) return formatPlural(run.steps.length, "step");
  const changes = run.steps.flatMap((step, index) => {
    const old = previous.steps[index]!;
    const known = settingsInWords({ ...old.settings, parameters: step.settings.parameters });
    return [
      ...settingsInWords(step.settings).filter((setting) => !known.includes(setting)),
      ...(old.settings.strategy && !step.settings.strategy ? ["strategy automatic"] : []),
      ...(old.settings.coarsen && !step.settings.coarsen ? ["coarsen 1"] : []),
      ...(step.runs === old.runs ? [] : [formatPlural(step.runs, "run")]),
      ...(step.kernelHash === old.kernelHash ? [] : [`kernel ${step.kernelHash.slice(0, 8)}`]),
    ];
  });
  if (run.device.name !== previous.device.name) changes.push("device");
  else if (run.device.driver.version !== previous.device.driver.version) changes.push("driver");
  return [...new Set(changes)].join(", ") || "nothing";
}

function settingsInWords({
  threads,
  workgroup,
  coarsen,
  floats,
  checks,
  strategy,
  defines,
  args,
  parameters = [],
}: StepSettings): string[] {
  return [
    `threads ${threads.join("×")}`,
    `workgroup ${workgroup.join("×")}`,
    ...(coarsen ? [`coarsen ${coarsen}`] : []),
    `floats ${floats}`,
    `checks ${checks ? "on" : "off"}`,
    ...(strategy ? [`strategy ${strategy}`] : []),
    ...Object.entries(defines).map(([name, value]) => `${name} ${value}`),
    ...args.map((argument, index) => {
      const { value = argument, constant } = Object(argument) as { value?: unknown; constant?: boolean };
      const name = parameters[index] || `argument ${index}`;
      return `${name} ${JSON.stringify(value)}${constant ? " as a constant" : ""}`;
    }),
  ];
}

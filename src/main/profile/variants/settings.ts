// This folder derives variants of an experiment, with other settings, sizes or kernels, for sweeps and races.
import { findInconsistencies } from "../../../experiment/consistency.ts";
import { editKey, isByteKey } from "../../../experiment/data/edits.ts";
import { layoutOf } from "../../../experiment/data/element-type.ts";
import type { Experiment, KernelStep } from "../../../experiment/schema.ts";
import { followLikes, isConstant } from "../../../experiment/sizes.ts";
import { kernelSteps, type LocatedStep } from "../../../experiment/steps.ts";
import {
  changesResult,
  dividedSteps,
  isShared,
  isVariable,
  perThreadNow,
  stepsOf,
} from "../../../experiment/sweep-scope.ts";
import { axisLabel, formatAxisValue, type ParameterNames } from "../../../experiment/sweep-text.ts";
import type { DefineAxis, SweepAxis } from "../../../experiment/sweep.ts";
import { ScoriaError } from "../../../protocol/diagnostic.ts";
import type { Edit } from "../../../protocol/profile.ts";
import type { Contender } from "../measure/trial.ts";
import { resize } from "./resize.ts";

/** An axis that has been narrowed to one value. */
export type AxisSetting = SweepAxis;

export function describeSettings(settings: readonly AxisSetting[], names?: ParameterNames): string {
  return settings
    .map((setting) => {
      const suffix = setting.vary === "define" && setting.perThread ? " for each thread" : "";
      return `${axisLabel(setting, names)} ${formatAxisValue(setting.values[0]!)}${suffix}`;
    })
    .join(", ");
}

/** Applies `settings`. If they change the problem, the file's expected values no longer hold and are dropped. */
export function withSettings({ open, device }: Contender, settings: readonly AxisSetting[]): Contender {
  const { experiment, edits } = applySettings(open.experiment, settings);
  const [problem] = findInconsistencies(experiment);
  if (problem) throw new ScoriaError({ message: problem.message });
  if (edits.length > 0 && settings.some((setting) => changesResult(experiment, setting))) {
    for (const buffer of Object.values(experiment.buffers)) delete buffer.expect;
  }
  return {
    open: { ...open, experiment },
    device: settings.findLast((setting) => setting.vary === "device")?.values[0] ?? device,
  };
}

/** The experiment with `settings`, and the edits that make it so. */
export function applySettings(
  experiment: Experiment,
  settings: readonly AxisSetting[],
): { experiment: Experiment; edits: Edit[] } {
  const varied = structuredClone(experiment);
  const edits: Edit[] = [];
  // Sizes are applied first, because without links they find what to scale by matching the file's original values.
  for (const setting of settings.toSorted((a, b) => Number(b.vary === "size") - Number(a.vary === "size"))) {
    edits.push(...editsFor(varied, setting).filter((edit) => applyEdit(varied, edit)));
  }
  return { experiment: varied, edits };
}

/** Throws if the axis names a step, an argument or a buffer that the experiment lacks. */
export function checkAxis(experiment: Experiment, axis: SweepAxis): void {
  const named = axis.vary === "field" ? [axis.buffer] : "buffers" in axis ? axis.buffers : undefined;
  const unknown = named?.find((name) => !Object.hasOwn(experiment.buffers, name));
  if (unknown)
    throw new ScoriaError({ message: `cannot vary ${axisLabel(axis)}: there is no buffer "${unknown}"` });
  if (axis.vary === "field") checkField(experiment, axis);
  if (stepsOf(experiment, axis).length > 0) return;
  const count = kernelSteps(experiment).length;
  const missing = "step" in axis && axis.step !== undefined && axis.step > count;
  const isArgument = !missing && axis.vary === "argument";
  const lack = isArgument
    ? "no step has a number or workgroup memory there"
    : "it applies only to WebAssembly, and not to a shader";
  const cause = missing ? `the last step is step ${count}` : lack;
  const help = isArgument ? "arguments count from 0" : undefined;
  throw new ScoriaError({ message: `cannot vary ${axisLabel(axis)}: ${cause}`, help });
}

function checkField({ buffers }: Experiment, axis: Extract<SweepAxis, { vary: "field" }>): void {
  const { buffer, cell } = axis;
  const { fields } = layoutOf(followLikes(buffers).get(buffer)!.type!);
  if (isByteKey(cell) || fields.some((field) => editKey(Number.parseInt(cell), field) === cell)) return;
  throw new ScoriaError({
    message: `cannot vary ${axisLabel(axis)}: buffer "${buffer}" has no such field`,
    help: `name one such as ${fields[0]!.name || "0"}`,
  });
}

function editsFor(experiment: Experiment, setting: AxisSetting): Edit[] {
  const inSteps = (field: readonly (string | number)[], value: (step: LocatedStep) => unknown): Edit[] =>
    stepsOf(experiment, setting).map((step) => ({ path: [...step.path, ...field], value: value(step) }));
  switch (setting.vary) {
    case "size":
      return setting.changesResult === false
        ? resize(experiment, setting.values[0]!, []).filter(({ path }) => path.at(-1) === "threads")
        : resize(experiment, setting.values[0]!, setting.buffers);
    case "coarsen":
      return stepsOf(experiment, setting)
        .filter(({ step }) => (step.coarsen ?? 1) !== setting.values[0])
        .map(({ path }) => ({ path: [...path, "coarsen"], value: setting.values[0] }));
    case "constants":
      return stepsOf(experiment, setting).flatMap((step) => constantEdits(step, setting.values[0]!));
    case "workgroup":
    case "floats":
    case "checks":
      return inSteps([setting.vary], () => setting.values[0]);
    case "field":
      return [{ path: ["buffers", setting.buffer, "edits", setting.cell], value: setting.values[0] }];
    case "define":
      return [
        ...inSteps(["defines", setting.name], () => setting.values[0]),
        ...(setting.perThread ? dividedSteps(experiment, setting) : []).map(({ step, path }) => ({
          path: [...path, "threads"],
          value: divideThreads(step, setting),
        })),
      ];
    case "argument":
      return inSteps(["args", setting.index], ({ step }) => {
        const [old, value] = [step.args![setting.index]!, setting.values[0]];
        if (isShared(old)) return { shared: value };
        return typeof old === "object" ? { ...old, value } : value;
      });
    case "memoryType":
      return (setting.buffers ?? Object.keys(experiment.buffers)).map((name) => ({
        path: ["buffers", name, "memory"],
        value: { type: setting.values[0] },
      }));
    case "device":
      return [];
  }
}

function constantEdits({ step, path }: LocatedStep, constant: boolean): Edit[] {
  return (step.args ?? []).flatMap((argument, index): Edit | [] => {
    if (!(constant ? isVariable : isConstant)(argument)) return [];
    // The edit is of the whole argument, because a long integer is an object here and a bare number in the file.
    const fields = typeof argument === "object" ? argument : { value: argument };
    return { path: [...path, "args", index], value: { ...fields, constant } };
  });
}

/** The threads that do the step's work once its `perThread` define has the setting's value. */
function divideThreads(step: KernelStep, { name, values }: DefineAxis): KernelStep["threads"] {
  const [{ threads }, now, next] = [step, perThreadNow(step, name), values[0]!];
  if (Array.isArray(threads)) return threads.with(0, Math.ceil((threads[0]! * now) / next));
  const per = ((threads.per ?? 1) * next) / now;
  if (Number.isInteger(per)) return { of: threads.of, ...(per > 1 && { per }) };
  throw new ScoriaError({
    message: `the threads follow "${threads.of}", so they cannot be scaled from ${name} ${now} to ${next}`,
    help: `give them as { "of": "${threads.of}", "per": ${now} }, or as numbers`,
  });
}

/** Returns false if the value was there already. */
function applyEdit(root: object, { path, value }: Edit): boolean {
  let holder = root as Record<string | number, unknown>;
  for (const key of path.slice(0, -1)) {
    if (!Object.hasOwn(holder, key)) holder[key] = {};
    holder = holder[key] as typeof holder;
  }
  const changed = JSON.stringify(holder[path.at(-1)!]) !== JSON.stringify(value);
  holder[path.at(-1)!] = value;
  return changed;
}

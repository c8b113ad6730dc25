import { shortDeviceName } from "../../charts/history.ts";
import { editKey, isByteKey } from "../../experiment/data/edits.ts";
import { layoutOf } from "../../experiment/data/element-type.ts";
import { DataError } from "../../experiment/data/errors.ts";
import type { BufferSpec, Experiment, KernelStep } from "../../experiment/schema.ts";
import { bufferUses, DEFAULT_WORKGROUP, kernelSteps } from "../../experiment/steps.ts";
import { stepsOf } from "../../experiment/sweep-scope.ts";
import type { SweepAxis } from "../../experiment/sweep.ts";
import type { DeviceDescription } from "../../protocol/device.ts";
import { bufferSizes } from "../state/viewer/buffer-sizes.svelte.ts";

const SHAPES = [
  [[32], [64], [128], [256]],
  [
    [4, 4],
    [8, 8],
    [16, 8],
    [16, 16],
    [32, 8],
  ],
  [
    [4, 4, 4],
    [8, 4, 4],
    [8, 8, 2],
    [8, 8, 4],
  ],
];

/** What can be varied in this experiment, with values to start from. Axes for a single step use step `selected`. */
export function axisChoices(
  experiment: Experiment,
  selected: number,
  devices: readonly DeviceDescription[],
  device: DeviceDescription | undefined,
): SweepAxis[] {
  const steps = kernelSteps(experiment);
  const chosen = (steps[selected] ?? steps.at(-1))?.step;
  if (!chosen) return [];
  const scope = steps.length > 1 ? { step: Math.min(selected + 1, steps.length) } : {};
  const { workgroup = DEFAULT_WORKGROUP } = chosen;
  const threads = bufferSizes.threadsOf(chosen) ?? [1024];
  const defines = Object.entries(chosen.defines ?? {}).flatMap(([name, value]): SweepAxis[] =>
    typeof value === "number" ? [{ vary: "define", name, values: around(value) }] : [],
  );
  const sizes = [8, 4, 2, 1].map((divisor) => Math.ceil(threads[0]! / divisor));
  const compiled: SweepAxis[] = [
    { vary: "coarsen", values: [1, 2, 4, 8], ...scope },
    { vary: "constants", values: [false, true], ...scope },
  ];
  return [
    { vary: "size", values: [...new Set(sizes)] },
    { vary: "workgroup", values: SHAPES[Math.max(threads.length, workgroup.length) - 1]!, ...scope },
    ...compiled.filter((axis) => stepsOf(experiment, axis).length > 0),
    ...defines,
    ...numbersOf(chosen).map(([index, value]): SweepAxis => ({
      vary: "argument",
      index,
      values: around(value),
      ...scope,
    })),
    ...fieldAxes(experiment, chosen),
    { vary: "floats", values: ["exact", "device", "fast"] },
    { vary: "checks", values: [true, false] },
    { vary: "memoryType", values: device?.memoryTypes.map(({ index }) => index) ?? [0] },
    {
      vary: "device",
      values: devices.filter(({ unusable }) => !unusable).map((each) => choiceFor(each, devices)),
    },
  ];
}

/** Prefers a name, which reads better and works on other machines. Devices of the same name need their indices. */
function choiceFor(
  { name, index }: DeviceDescription,
  devices: readonly DeviceDescription[],
): string | number {
  const short = shortDeviceName(name);
  return !short.includes(",") && devices.filter((other) => other.name.includes(short)).length === 1
    ? short
    : index;
}

/** The numbers in the step's blocks of parameters. */
function fieldAxes({ buffers }: Experiment, step: KernelStep): SweepAxis[] {
  return [...new Set(bufferUses(step).map(({ name }) => name))].flatMap((buffer) => {
    const spec = buffers[buffer] ?? {};
    const { length, edits } = spec;
    return Object.entries({ ...zerosOf(spec), ...edits }).flatMap(([cell, value]): SweepAxis[] =>
      typeof value === "number" && (length === 1 || isByteKey(cell)) && !cell.includes("[")
        ? [{ vary: "field", buffer, cell, values: around(value) }]
        : [],
    );
  });
}

/** The fields of a single struct that starts empty. One that stays 0 needs no edit, so `edits` does not list it. */
function zerosOf({ type, length, init, file }: BufferSpec): Record<string, number> {
  if (typeof type !== "object" || length !== 1 || init || file !== undefined) return {};
  try {
    return Object.fromEntries(layoutOf(type).fields.map((field) => [editKey(0, field), 0]));
  } catch (error) {
    // The Problems panel reports what is wrong with the struct.
    if (error instanceof DataError) return {};
    throw error;
  }
}

function numbersOf({ args = [] }: KernelStep): [index: number, value: number][] {
  return args.flatMap((argument, index) => {
    const { value = argument, shared = value } = Object(argument) as { value?: unknown; shared?: unknown };
    return typeof shared === "number" ? [[index, shared] as [number, number]] : [];
  });
}

function around(value: number): number[] {
  const half = Number.isInteger(value) ? Math.ceil(value / 2) : value / 2;
  return [...new Set([half, value, value * 2 || 1])];
}

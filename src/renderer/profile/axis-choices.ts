import { shortDeviceName } from "../../charts/history.ts";
import { isByteKey } from "../../experiment/data/edits.ts";
import type { Experiment, KernelStep } from "../../experiment/schema.ts";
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

/** The numbers that are set in the step's blocks of parameters. */
function fieldAxes({ buffers }: Experiment, step: KernelStep): SweepAxis[] {
  return [...new Set(bufferUses(step).map(({ name }) => name))].flatMap((buffer) => {
    const { length, edits = {} } = buffers[buffer] ?? {};
    return Object.entries(edits).flatMap(([cell, value]): SweepAxis[] =>
      typeof value === "number" && (length === 1 || isByteKey(cell)) && !cell.includes("[")
        ? [{ vary: "field", buffer, cell, values: around(value) }]
        : [],
    );
  });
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

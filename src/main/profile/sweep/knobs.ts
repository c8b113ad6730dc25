// The settings that Tune turns when it is given no axes. None of them is meant to change a result.
import type { Triple } from "../../../compiler/base/target.ts";
import { countElements } from "../../../experiment/data/element-type.ts";
import { MOST_COARSENING } from "../../../experiment/fields.ts";
import { toTriple } from "../../../experiment/steps.ts";
import type { SweepAxis } from "../../../experiment/sweep.ts";
import type { DeviceDescription } from "../../../protocol/device.ts";

export interface Knob {
  readonly axis: SweepAxis;
  /** The index of the value that the step has now. */
  readonly start: number;
  /** Its values rise, so that a search can walk from one to the next. */
  readonly isOrdered: boolean;
}

/** What a step has now, of the things that it lets Tune change. */
export interface Latitude {
  readonly threads: Triple;
  /** It has numbers that could be compiled in. */
  readonly hasVariables: boolean;
  readonly coarsen?: number;
  readonly workgroup?: {
    readonly shape: Triple;
    readonly isFree: readonly boolean[];
    /** Another shape must leave no group partly filled. */
    readonly mustDivide: boolean;
  };
}

const FACTORS = [1, 2, 4, 8, MOST_COARSENING];

/** By the number of axes that can change. */
const SHAPES: readonly (readonly (readonly number[])[])[] = [
  [[32], [64], [128], [256], [512], [1024]],
  [
    [8, 8],
    [16, 16],
    [32, 8],
    [64, 4],
    [8, 32],
    [32, 32],
  ],
  [
    [4, 4, 4],
    [8, 8, 4],
    [16, 4, 4],
    [32, 4, 2],
  ],
];

/** In the order to turn them. `scope` says which step they belong to. */
export function knobsOf(
  { threads, hasVariables, coarsen, workgroup }: Latitude,
  device: Pick<DeviceDescription, "limits">,
  scope: { readonly step?: number } = {},
): Knob[] {
  const knobs: Knob[] = [];
  if (hasVariables)
    knobs.push({ axis: { vary: "constants", values: [false, true], ...scope }, start: 0, isOrdered: true });
  if (coarsen !== undefined) {
    const values = [...new Set([...FACTORS.filter((factor) => factor <= threads[0]), coarsen])];
    values.sort((a, b) => a - b);
    knobs.push({
      axis: { vary: "coarsen", values, ...scope },
      start: values.indexOf(coarsen),
      isOrdered: true,
    });
  }
  if (workgroup) {
    const { shapes, isOrdered } = shapesFor(threads, workgroup, device);
    const start = shapes.findIndex((shape) => shape.join() === workgroup.shape.join());
    const axes = Math.max(...shapes.map((shape) => shape.findLastIndex((side) => side > 1)), 0) + 1;
    const values = shapes.map((shape) => shape.slice(0, axes));
    knobs.push({ axis: { vary: "workgroup", values, ...scope }, start, isOrdered });
  }
  return knobs.filter(({ axis }) => axis.values.length > 1);
}

function shapesFor(
  threads: Triple,
  { shape: current, isFree, mustDivide }: NonNullable<Latitude["workgroup"]>,
  { limits }: Pick<DeviceDescription, "limits">,
): { shapes: Triple[]; isOrdered: boolean } {
  const lastFree = isFree[1] ? (isFree[2] ? 2 : 1) : 0;
  const lastAxis = Math.max(0, ...threads.map((side, axis) => (side > 1 && axis <= lastFree ? axis : 0)));
  const fit = (wanted: readonly number[]): Triple => {
    // What an axis has too few threads for goes to the next.
    let spare = 1;
    return toTriple(
      current.map((own, axis) => {
        if (axis > lastAxis) return isFree[axis] && threads[axis] === 1 ? 1 : own;
        const size = wanted[axis]! * spare;
        const side = Math.min(size, 2 ** Math.ceil(Math.log2(threads[axis]!)));
        spare = size / side;
        return side;
      }),
    );
  };
  const largest = [limits["maxComputeWorkGroupSize"] ?? []].flat();
  const isUsable = (shape: Triple): boolean =>
    countElements(shape) <= Number(limits["maxComputeWorkGroupInvocations"]) &&
    shape.every((side, axis) => side <= largest[axis]! && !(mustDivide && threads[axis]! % side !== 0));
  const usable = [current, ...SHAPES[lastAxis]!.map(fit).filter(isUsable)];
  const shapes = [...new Map(usable.map((shape) => [shape.join(), shape])).values()];
  shapes.sort((a, b) => countElements(a) - countElements(b) || a[0] - b[0]);
  return { shapes, isOrdered: lastAxis === 0 };
}

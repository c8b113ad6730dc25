import type { Triple } from "../../src/compiler/base/target.ts";
import { toTriple } from "../../src/experiment/steps.ts";
import { workgroupUse } from "../../src/main/engine/helper/workgroup-use.ts";
import { type Knob, knobsOf } from "../../src/main/profile/sweep/knobs.ts";
import {
  HEAT_BUDGET,
  type Position,
  runHeat,
  search,
  settingsAt,
  startOf,
} from "../../src/main/profile/sweep/search.ts";
import { describeSettings } from "../../src/main/profile/variants/settings.ts";
import type { KernelDispatch } from "../../src/protocol/device-api.ts";
import type { DeviceDescription } from "../../src/protocol/device.ts";
import { DEFAULT_WORKGROUP, scalarOf } from "./contenders.ts";
import type { Arena } from "./duel.ts";
import type { BenchKernel } from "./kernel.ts";

export interface Settings {
  readonly coarsen?: number;
  readonly workgroup?: Triple;
  readonly constants?: boolean;
}

export interface Winner {
  readonly dispatch: KernelDispatch;
  readonly label: string;
}

/** The knobs that Tune finds in an experiment of this kernel. */
export function knobsFor(kernel: BenchKernel, module: Uint8Array, device: DeviceDescription): Knob[] {
  const { entry, threads, workgroup: shape = DEFAULT_WORKGROUP, args = [] } = kernel;
  const use = workgroupUse(module, { format: "wasm", entry });
  const hasMemory = args.some((argument) => typeof argument === "object" && "shared" in argument);
  const workgroup =
    hasMemory || "fixedBecause" in use
      ? undefined
      : { shape, isFree: use.isFree, mustDivide: use.seesGroups };
  const hasVariables = args.some((argument) => scalarOf(argument) !== undefined);
  return knobsOf({ threads, hasVariables, coarsen: 1, workgroup }, device);
}

/** Tune's own search. It never sees the twin's time. No knob may change the output, so a wrong one throws. */
export async function tune(
  arena: Arena,
  knobs: readonly Knob[],
  compile: (settings: Settings) => KernelDispatch,
  seconds: number,
): Promise<Winner> {
  const labelOf = (position: Position): string => describeSettings(settingsAt(knobs, position));
  const budget = { ...HEAT_BUDGET, maxSeconds: Math.min(HEAT_BUDGET.maxSeconds, seconds) };
  let leader = compile(optionsAt(knobs, startOf(knobs)));
  const best = await search(knobs, async (position) => {
    const settings = optionsAt(knobs, position);
    const candidate = compile(settings);
    if (settings.coarsen && !candidate.kernel.layout.coarsen) return false;
    await arena.check(candidate).catch((cause: unknown) => {
      throw new Error(`with ${labelOf(position)}, ${(cause as Error).message}`, { cause });
    });
    const [first, second] = arena.samplers([leader, candidate]);
    const { heat } = await runHeat([first!, second!], 0, { budget });
    if (heat.tookLead) leader = candidate;
    return heat.tookLead;
  });
  return { dispatch: leader, label: labelOf(best) || "as it is" };
}

function optionsAt(knobs: readonly Knob[], position: Position): Settings {
  return Object.fromEntries(
    settingsAt(knobs, position).map(({ vary, values: [value] }) => [
      vary,
      Array.isArray(value) ? toTriple(value) : value,
    ]),
  );
}

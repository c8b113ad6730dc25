import type { NonFinite } from "../../../protocol/debug.ts";
import type { Place } from "../../../protocol/diagnostic.ts";
import { BUILTINS } from "../../reference/model/layout.ts";
import { FloatJudge } from "../code/float-checks.ts";
import type { DebugInput, RunInput } from "../code/inputs.ts";
import { WORDS } from "../code/probe-calls.ts";
import { probedProgram } from "../code/programs.ts";
import { HALT, Machine, withMachine } from "../replay/machine.ts";
import { placeOfSite } from "./places.ts";

export interface FoundOperation extends Place {
  readonly invocation: number;
  readonly message: string;
}

/** It takes the debug build, since an optimiser computes both arms of `x < 0 ? 0 : sqrt(x)`, and folds other NaNs away. */
export function findFirst(
  input: DebugInput,
  kind: NonFinite,
  onProgress: (fraction: number) => void,
): FoundOperation | undefined {
  const probed = probedProgram(input.debugged, input, kind);
  let found: FoundOperation | undefined;
  const machine: Machine = new Machine(probed, input, {
    probe(_: number, site: number): number {
      const message = judge.describe(site);
      if (message === undefined) return 0;
      const { real } = machine;
      found = {
        invocation: real.get(BUILTINS.id) >>> 0,
        message,
        ...placeOfSite(probed.symbols, site, real.get(WORDS.ownCall)),
      };
      throw HALT;
    },
  });
  const judge = new FloatJudge(probed.symbols, machine.real, kind);
  withMachine(machine, () => machine.runGroups(onProgress));
  return found;
}

/** `wanted` if it traps. With none, the lowest invocation that does. */
export function findTrap(
  input: RunInput,
  wanted: number | undefined,
  onProgress: (fraction: number) => void,
): number | undefined {
  let [running, lowest] = [0, Infinity];
  const machine = new Machine(probedProgram(input.optimised, input), input, {
    enter: (invocation) => (running = invocation),
    ended(trap: unknown): void {
      if (trap && running === (wanted ?? running)) lowest = Math.min(lowest, running);
      if (running === wanted) throw HALT;
    },
  });
  withMachine(machine, () => machine.runGroups(onProgress));
  return lowest === Infinity ? undefined : lowest;
}

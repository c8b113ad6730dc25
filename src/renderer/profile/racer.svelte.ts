import { axisLabel, formatAxisValue } from "../../experiment/sweep-text.ts";
import type { SweepAxis } from "../../experiment/sweep.ts";
import type { Challenger, RaceResult } from "../../protocol/profile.ts";
import { engine } from "../connection/engine.ts";
import { layout } from "../state/layout.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { Measured } from "../state/measured.svelte.ts";

const FAST_FLOATS: SweepAxis = { vary: "floats", values: ["fast"] };

class Racer {
  readonly result = new Measured<RaceResult>();
  running = $state(false);
  maxSeconds = $state(15);
  readonly #chosen = new Measured<Challenger>();

  get challenger(): Challenger {
    return this.#chosen.value ?? { settings: [FAST_FLOATS] };
  }

  set challenger(challenger: Challenger) {
    this.#chosen.begin();
    this.#chosen.set(challenger);
  }

  async run(): Promise<void> {
    const { document, device, step } = workbench;
    const { path, settings = [] } = this.challenger;
    const axes = workbench.experiment?.sweep ?? [];
    const challenger = {
      path,
      step: step?.index,
      settings: settings.flatMap((each) => withFollowers(each, axes)),
    };
    layout.show("compare");
    this.result.begin();
    this.running = true;
    this.result.set(
      await runner.perform("Comparing", () =>
        engine.race(document, challenger, { device: device?.index, budget: { maxSeconds: this.maxSeconds } }),
      ),
    );
    this.running = false;
  }
}

/** Adds the values of the axes that the sweep links to a setting. For example, a tile size needs its workgroup. */
function withFollowers(setting: SweepAxis, axes: readonly SweepAxis[]): SweepAxis[] {
  const leader = axes.findIndex((axis) => !axis.linked && axisLabel(axis) === axisLabel(setting));
  const at = axes[leader]?.values.map(formatAxisValue).indexOf(formatAxisValue(setting.values[0]!)) ?? -1;
  const settings = [setting];
  for (let index = leader + 1; at >= 0 && axes[index]?.linked; index++) {
    settings.push({ ...axes[index]!, values: [axes[index]!.values[at]], linked: false } as SweepAxis);
  }
  return settings;
}

export const racer = new Racer();

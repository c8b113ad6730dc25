import type { SweepAxis } from "../../experiment/sweep.ts";
import type { Challenger, RaceResult } from "../../protocol/profile.ts";
import { engine } from "../connection/engine.ts";
import { layout } from "../state/layout.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { Result } from "./result.svelte.ts";

const FAST_FLOATS: SweepAxis = { vary: "floats", values: ["fast"] };

class Racer {
  readonly result = new Result<RaceResult>();
  running = $state(false);
  maxSeconds = $state(15);
  readonly #chosen = new Result<Challenger>();

  get challenger(): Challenger {
    return this.#chosen.value ?? { settings: [FAST_FLOATS] };
  }

  set challenger(challenger: Challenger) {
    this.#chosen.begin();
    this.#chosen.set(challenger);
  }

  async run(): Promise<void> {
    const { document, device, step } = workbench;
    const challenger = { step: step?.index, ...this.challenger };
    layout.show("compare");
    this.result.begin();
    this.running = true;
    this.result.set(
      await runner.perform("Racing", () =>
        engine.race(document, challenger, { device: device?.index, budget: { maxSeconds: this.maxSeconds } }),
      ),
    );
    this.running = false;
  }
}

export const racer = new Racer();

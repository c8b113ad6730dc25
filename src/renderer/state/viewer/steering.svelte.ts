import { setValue } from "../../../experiment/json-edit.ts";
import { live } from "../live.svelte.ts";
import { workbench } from "../workbench.svelte.ts";
import { clamp } from "./figures.ts";
import type { ImagePoint } from "./settings.svelte.ts";

/** Where the mouse is on a picture, in its pixels. */
export interface Pointing extends ImagePoint {
  readonly width: number;
  readonly height: number;
  readonly isDown: boolean;
}

/** Sets the arguments that have `mouse` while it is dragged over an image. Their values go into the text, as a slider's do. */
class Steering {
  /** Off, a drag pans the image as usual. */
  isWanted: boolean = $derived(workbench.untilNextProject(true));

  readonly #targets = $derived(
    workbench.project.steps.flatMap((located) =>
      (located.step.args ?? []).flatMap((argument, index) =>
        typeof argument === "object" && "mouse" in argument ? [{ ...argument, located, index }] : [],
      ),
    ),
  );

  get isPossible(): boolean {
    return this.#targets.length > 0;
  }

  get isOn(): boolean {
    return this.isPossible && this.isWanted;
  }

  /** With `joined`, it is one step of undo with the call before. */
  steer(pointing: Pointing, joined: boolean): void {
    const edits = this.#targets.map(({ mouse, range, step, located, index }) => {
      const path = [...located.path, "args", index, "value"];
      if (mouse === "down") return { path, value: Number(pointing.isDown) };
      const side = mouse === "x" ? pointing.width : pointing.height;
      const pixel = clamp(Math.floor(pointing[mouse!]), 0, side - 1);
      if (!range) return { path, value: pixel };
      const isInteger = /^[iu]/.test(workbench.signatures.writtenFor(located)?.[index]?.type ?? "");
      return {
        path,
        value: across(range, pixel / Math.max(1, side - 1), step ?? (isInteger ? 1 : undefined)),
      };
    });
    const before = workbench.document.text;
    workbench.rewrite(
      (text) => edits.reduce((edited, { path, value }) => setValue(edited, path, value), text),
      joined,
    );
    if (workbench.document.text !== before) live.request();
  }
}

/** The value at `fraction` of a range, on one of its steps, and with no more digits than a pixel can tell apart. */
function across([low, high]: readonly [number, number], fraction: number, step: number | undefined): number {
  const unit = step ?? 10 ** Math.floor(Math.log10(Math.abs(high - low) / 2000 || 1));
  const value = low + Math.round((fraction * (high - low)) / unit) * unit;
  return clamp(Number(value.toPrecision(12)), Math.min(low, high), Math.max(low, high));
}

export const steering = new Steering();

import type { Extension } from "@codemirror/state";
import { GutterMarker } from "@codemirror/view";
import { formatPlural } from "../../protocol/format.ts";
import { lineGutter } from "./line-gutter.ts";

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

class HeatMarker extends GutterMarker {
  constructor(
    readonly count: number,
    readonly share: number,
  ) {
    super();
  }

  override toDOM(): HTMLElement {
    const cell = document.createElement("div");
    cell.className = "heat";
    cell.textContent = compact.format(this.count).replace("B", "G");
    cell.title = `Ran ${formatPlural(this.count, "time")}`;
    // The square root keeps lines outside the hottest loop visible.
    cell.style.background = `color-mix(in srgb, var(--series-1) ${6 + 46 * Math.sqrt(this.share)}%, transparent)`;
    return cell;
  }
}

/** A gutter with each line's execution count. The counts follow their lines through edits. */
export function heatGutter(counts: ReadonlyMap<number, number>): Extension {
  const hottest = [...counts.values()].reduce((most, count) => Math.max(most, count), 1);
  return lineGutter(counts, (count) => new HeatMarker(count, count / hottest));
}

import type { Extension } from "@codemirror/state";
import { GutterMarker } from "@codemirror/view";
import type { LaneMark } from "../state/lane-marks.svelte.ts";
import { lineGutter } from "./line-gutter.ts";

class LaneMarker extends GutterMarker {
  constructor(readonly mark: LaneMark) {
    super();
  }

  override toDOM(): HTMLElement {
    const { text, hover, isSlow, show } = this.mark;
    const cell = document.createElement("div");
    cell.className = isSlow ? "lane-mark slow" : "lane-mark";
    cell.textContent = text;
    cell.title = hover;
    cell.onclick = show;
    return cell;
  }
}

/** A gutter with each line's worst figure from an analysis. The marks follow their lines through edits. */
export function laneGutter(marks: ReadonlyMap<number, LaneMark>): Extension {
  return lineGutter(marks, (mark) => new LaneMarker(mark));
}

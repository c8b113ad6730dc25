import { MapMode, RangeSet, StateEffect, StateField } from "@codemirror/state";
import type { Extension, Text } from "@codemirror/state";
import { EditorView, gutter, GutterMarker } from "@codemirror/view";
import type { ViewUpdate } from "@codemirror/view";
import type { Breakpoint } from "../../../protocol/debug.ts";
import { breakpoints } from "../../state/debug/breakpoints.svelte.ts";

class BreakpointMarker extends GutterMarker {
  constructor(readonly condition: string | undefined) {
    super();
  }

  override eq(other: BreakpointMarker): boolean {
    return other.condition === this.condition;
  }

  override toDOM(): HTMLElement {
    const dot = document.createElement("div");
    dot.className = this.condition ? "breakpoint conditional" : "breakpoint";
    dot.title = this.condition ? `Stops when ${this.condition}` : "Breakpoint";
    return dot;
  }
}

export const setBreakpoints = StateEffect.define<readonly Breakpoint[]>();

function markersOf(text: Text, list: readonly Breakpoint[]): RangeSet<GutterMarker> {
  const present = list.filter(({ line }) => line <= text.lines);
  return RangeSet.of(
    present.map(({ line, condition }) => new BreakpointMarker(condition).range(text.line(line).from)),
  );
}

const markers = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(current, { effects, newDoc, changes }): RangeSet<GutterMarker> {
    const replacement = effects.find((effect) => effect.is(setBreakpoints));
    return replacement ? markersOf(newDoc, replacement.value) : current.map(changes);
  },
});

/** A line that was replaced whole, as by a paste over the file, keeps its number. */
function lineAfter({ startState, state, changes }: ViewUpdate, line: number): number {
  if (line > startState.doc.lines) return line;
  const position = changes.mapPos(startState.doc.line(line).from, 1, MapMode.TrackDel);
  return position === null ? Math.min(line, state.doc.lines) : state.doc.lineAt(position).number;
}

/** A gutter in which a click sets or removes a breakpoint. */
export function breakpointGutter(file: string): Extension {
  return [
    markers,
    gutter({
      class: "breakpoints",
      markers: (view) => view.state.field(markers),
      renderEmptyElements: true,
      domEventHandlers: {
        click(view, { from }): boolean {
          breakpoints.toggle(file, view.state.doc.lineAt(from).number);
          return true;
        },
      },
    }),
    EditorView.updateListener.of((update) => {
      if (update.docChanged) breakpoints.follow(file, (line) => lineAfter(update, line));
    }),
  ];
}

import { RangeSet, StateField } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { gutter, type GutterMarker } from "@codemirror/view";

/** A gutter with a marker for some lines, counted from 1. The markers follow their lines through edits. */
export function lineGutter<Value>(
  values: ReadonlyMap<number, Value>,
  markerOf: (value: Value) => GutterMarker,
): Extension {
  const markers = StateField.define<RangeSet<GutterMarker>>({
    create({ doc }): RangeSet<GutterMarker> {
      const present = [...values].filter(([line]) => line >= 1 && line <= doc.lines);
      const ranges = present.map(([line, value]) => markerOf(value).range(doc.line(line).from));
      return RangeSet.of(ranges, true);
    },
    update: (current, { changes }) => current.map(changes),
  });
  return [markers, gutter({ markers: (view) => view.state.field(markers) })];
}

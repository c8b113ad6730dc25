import { StateEffect, StateField } from "@codemirror/state";
import type { Text } from "@codemirror/state";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";
import type { DecorationSet } from "@codemirror/view";
import type { LineValues } from "../../../protocol/debug.ts";

/** What one file shows of a stop. */
export interface StopMarks {
  readonly line?: number;
  /** The line is that of a call which has yet to return. */
  readonly isCaller?: boolean;
  readonly values: readonly LineValues[];
}

class Values extends WidgetType {
  constructor(readonly text: string) {
    super();
  }

  override eq(other: Values): boolean {
    return other.text === this.text;
  }

  // The style sheet shows the text, so that copying a line or searching it leaves the values out.
  toDOM(): HTMLElement {
    const span = document.createElement("span");
    span.className = "line-values";
    span.dataset.values = span.title = this.text;
    return span;
  }
}

export const setStopMarks = StateEffect.define<StopMarks>();

function decorate(text: Text, { line, isCaller, values }: StopMarks): DecorationSet {
  const beside = values
    .filter((each) => each.line <= text.lines)
    .map((each) => {
      const widget = new Values(each.values.map((value) => `${value.name} = ${value.text}`).join(", "));
      return Decoration.widget({ widget, side: 1 }).range(text.line(each.line).to);
    });
  const current = Decoration.line({ class: isCaller ? "stopped caller" : "stopped" });
  return Decoration.set(
    line && line <= text.lines ? [...beside, current.range(text.line(line).from)] : beside,
    true,
  );
}

/** Lights the line where the debugger stands, and writes values beside the lines that made them. */
export const stopMarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(current, { effects, newDoc, changes }): DecorationSet {
    const replacement = effects.find((effect) => effect.is(setStopMarks));
    return replacement ? decorate(newDoc, replacement.value) : current.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

import { StateEffect, StateField } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import type { DecorationSet } from "@codemirror/view";
import type { LineRange } from "./links.ts";

const lit = Decoration.line({ class: "linked" });
const setLit = StateEffect.define<DecorationSet>();

const litLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (current, { effects, changes }) =>
    effects.find((effect) => effect.is(setLit))?.value ?? current.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** Lets `lightLines` work, and reports the lines that the user selects. */
export function linking(onselect: (range: LineRange) => void): Extension {
  const listener = EditorView.updateListener.of(({ selectionSet, state }) => {
    if (!selectionSet) return;
    const { from, to, empty } = state.selection.main;
    onselect({ first: state.doc.lineAt(from).number, last: state.doc.lineAt(empty ? to : to - 1).number });
  });
  return [litLines, listener];
}

function isInView(view: EditorView, position: number): boolean {
  const { scrollTop, clientHeight } = view.scrollDOM;
  const { top, bottom } = view.lineBlockAt(position);
  return top >= scrollTop && bottom <= scrollTop + 0.7 * clientHeight;
}

/** Lights up lines, given in order, and brings the first into view. */
export function lightLines(view: EditorView, lines: readonly number[]): void {
  const { doc } = view.state;
  const starts = lines.filter((line) => line <= doc.lines).map((line) => doc.line(line).from);
  const effects: StateEffect<unknown>[] = [
    setLit.of(Decoration.set(starts.map((start) => lit.range(start)))),
  ];
  const [first] = starts;
  if (first !== undefined && !isInView(view, first))
    effects.push(EditorView.scrollIntoView(first, { y: "start", yMargin: 60 }));
  view.dispatch({ effects });
}

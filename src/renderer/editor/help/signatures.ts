import { StateEffect, StateField } from "@codemirror/state";
import type { EditorState, Extension } from "@codemirror/state";
import { EditorView, showTooltip } from "@codemirror/view";
import type { Tooltip } from "@codemirror/view";
import { card } from "./card.ts";
import type { Names } from "./names.ts";

const FURTHEST_BRACKET = 400;

const dismiss = StateEffect.define<null>();

/** The innermost call of the API whose brackets hold the cursor. */
function tooltipAt(names: Names, state: EditorState): Tooltip | null {
  const cursor = state.selection.main.head;
  const start = Math.max(0, cursor - FURTHEST_BRACKET);
  const text = state.sliceDoc(start, cursor);
  let [depth, argument] = [0, 0];
  for (let index = text.length - 1; index >= 0 && !";{}".includes(text[index]!); index--) {
    const character = text[index]!;
    if (character === "," && depth === 0) argument++;
    if (")]".includes(character)) depth++;
    if (!"([".includes(character)) continue;
    if (depth-- > 0) continue;
    const called = character === "(" && names.at(state, start + index - (text[index - 1] === "!" ? 1 : 0));
    if (called && called.item.kind === "function")
      return { pos: called.from, above: true, create: () => ({ dom: card(called.item, argument) }) };
    [depth, argument] = [0, 0];
  }
  return null;
}

/** Shows a function's parameters while its arguments are typed, until the cursor leaves them or Escape is pressed. */
export function signatureHelp(names: Names): Extension {
  if (names.language === "wat") return [];
  const shown = StateField.define<Tooltip | null>({
    create: () => null,
    update(current, transaction): Tooltip | null {
      if (transaction.effects.some((effect) => effect.is(dismiss))) return null;
      const hasMoved = current !== null && (transaction.selection !== undefined || transaction.docChanged);
      return hasMoved || transaction.isUserEvent("input") ? tooltipAt(names, transaction.state) : current;
    },
    provide: (field) => showTooltip.from(field),
  });
  const close = (view: EditorView): void => {
    if (view.state.field(shown)) view.dispatch({ effects: dismiss.of(null) });
  };
  return [
    shown,
    // Completion takes Escape while it is still looking for names, with no list on show.
    EditorView.domEventObservers({ keydown: ({ key }, view) => key === "Escape" && close(view) }),
    EditorView.focusChangeEffect.of((_state, hasFocus) => (hasFocus ? null : dismiss.of(null))),
  ];
}

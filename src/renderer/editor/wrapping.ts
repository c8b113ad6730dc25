import { countColumn } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin } from "@codemirror/view";
import type { ViewUpdate } from "@codemirror/view";

const HANG_COLUMNS = 4;

const indents = new MatchDecorator({
  regexp: /^\s*\S/g,
  decorate(add, from, _to, [start], view): void {
    const columns = countColumn(start, view.state.tabSize) - 1 + HANG_COLUMNS;
    add(
      from,
      from,
      Decoration.line({ attributes: { style: `text-indent: min(${columns}ch, 40%) hanging` } }),
    );
  },
});

/** Wraps long lines, and sets what wraps a little further in than its line starts. */
export const wrapping: Extension = [
  EditorView.lineWrapping,
  ViewPlugin.define(
    (view) => ({
      decorations: indents.createDeco(view),
      update(update: ViewUpdate): void {
        if (update.docChanged || update.viewportChanged) this.decorations = indents.createDeco(update.view);
      },
    }),
    { decorations: ({ decorations }) => decorations },
  ),
];

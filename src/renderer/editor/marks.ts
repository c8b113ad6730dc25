import { StateEffect, StateField } from "@codemirror/state";
import type { Range, Text } from "@codemirror/state";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";
import type { DecorationSet } from "@codemirror/view";
import type { Diagnostic, Place } from "../../protocol/diagnostic.ts";

/** An error, a trap or a note, written out below its line. */
class Remark extends WidgetType {
  constructor(readonly diagnostic: Diagnostic) {
    super();
  }

  override eq(other: Remark): boolean {
    return other.diagnostic === this.diagnostic;
  }

  toDOM(): HTMLElement {
    const { severity = "error", message, details = [], help } = this.diagnostic;
    const remark = document.createElement("div");
    remark.className = `remark ${severity}`;
    remark.appendChild(document.createElement("b")).textContent = message;
    remark.append([...details, ...(help ? [help] : [])].map((line) => `\n${line}`).join(""));
    return remark;
  }
}

/** The offsets of the word at a place. With no column, those of the line without its indentation. */
export function offsetsOf(text: Text, { line: number = 1, column }: Place): { from: number; to: number } {
  const line = text.line(Math.max(1, Math.min(number, text.lines)));
  if (!column) return { from: line.to - line.text.trimStart().length, to: line.to };
  const start = Math.max(0, Math.min(column - 1, line.length - 1));
  const [word = ""] = /^("[^"]*"|\(?[\w$.]+|.)/u.exec(line.text.slice(start)) ?? [];
  return { from: line.from + start, to: line.from + start + word.length };
}

function decorate(text: Text, diagnostic: Diagnostic, isWrittenOut: boolean): Range<Decoration>[] {
  const { from, to } = offsetsOf(text, diagnostic);
  const remark = Decoration.widget({ widget: new Remark(diagnostic), block: true, side: 1, diagnostic });
  const underline = Decoration.mark({
    class: `marked ${diagnostic.severity ?? "error"}`,
    attributes: { title: diagnostic.message },
    diagnostic,
  });
  return [
    ...(isWrittenOut ? [remark.range(text.lineAt(from).to)] : []),
    ...(from < to ? [underline.range(from, to)] : []),
  ];
}

export const setMarks = StateEffect.define<readonly Diagnostic[]>();

/** Replaces the marks. One whose diagnostic remains keeps its position, which has followed the edits. */
function replaceMarks(marks: DecorationSet, text: Text, diagnostics: readonly Diagnostic[]): DecorationSet {
  const fresh = new Set(diagnostics);
  const wanted = new Set(diagnostics);
  const diagnosticOf = ({ spec }: Decoration): Diagnostic => (spec as { diagnostic: Diagnostic }).diagnostic;
  // One cause often slows many accesses. It is written out once, and the others are only underlined.
  const repeatsNote = (note: Diagnostic): boolean =>
    note.severity === "note" && diagnostics.find(({ message }) => message === note.message) !== note;
  marks.between(0, text.length, (_from, _to, mark) => void fresh.delete(diagnosticOf(mark)));
  return marks.update({
    filter: (_from, _to, mark) => wanted.has(diagnosticOf(mark)),
    add: [...fresh].flatMap((diagnostic) => decorate(text, diagnostic, !repeatsNote(diagnostic))),
    sort: true,
  });
}

export const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(current, { changes, effects, newDoc }): DecorationSet {
    const moved = current.map(changes);
    const replacement = effects.find((effect) => effect.is(setMarks));
    return replacement ? replaceMarks(moved, newDoc, replacement.value) : moved;
  },
  provide: (field) => EditorView.decorations.from(field),
});

import {
  acceptCompletion,
  autocompletion,
  pickedCompletion,
  startCompletion,
} from "@codemirror/autocomplete";
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { Facet, Prec } from "@codemirror/state";
import type { ChangeSpec, EditorState, Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { ApiItem } from "../../../protocol/kernel-api.ts";
import { card } from "./card.ts";
import { IMPORT_AT_END, isInProse, NAME_AT_END } from "./names.ts";
import type { Names } from "./names.ts";

/** Shorter words are mostly the kernel's own variables, so they open the list only when it is asked for. */
const SHORTEST_WORD = 3;

/** The API to complete from. */
export const completedNames = Facet.define<Names>();

function source(context: CompletionContext): CompletionResult | null {
  const [names] = context.state.facet(completedNames);
  return names ? (names.language === "wat" ? completeImport : completeName)(names, context) : null;
}

/** It is there before the names have loaded, since CodeMirror fails if it is taken away during a query. */
export const completion: Extension = [
  autocompletion({ override: [source], icons: false }),
  Prec.high(keymap.of([{ key: "Tab", run: acceptCompletion }])),
  // A list that scrolls must be able to take the focus, and CodeMirror has no option for that.
  EditorView.updateListener.of(({ view }) =>
    view.dom.querySelector(".cm-tooltip-autocomplete > ul")?.setAttribute("tabindex", "0"),
  ),
];

/** Whether `word` starts the name or one of its parts. Looser matching would offer something for every variable. */
function matches(name: string, word: string): boolean {
  const starts = [0, ...Array.from(name.matchAll(/(?<=[_.:])\w|(?<=[a-z])[A-Z]/g), ({ index }) => index)];
  return starts.some((start) => name.toLowerCase().startsWith(word.toLowerCase(), start));
}

function completeName(names: Names, context: CompletionContext): CompletionResult | null {
  const { state, pos, explicit } = context;
  const typed = context.matchBefore(NAME_AT_END)?.text ?? "";
  const word = /\w*$/.exec(typed)![0];
  const written = typed.slice(0, typed.length - word.length);
  const qualifier = written.replace(/^scoria::/, "");
  const isField = /[.>]/.test(state.sliceDoc(pos - typed.length - 1, pos - typed.length)) && typed === word;
  if (isField || isInProse(state, pos) || (!explicit && !written && word.length < SHORTEST_WORD)) return null;

  const options = new Map<string, Completion>();
  for (const item of names.items.filter(({ name }) => name.startsWith(qualifier))) {
    const [, label = "", separator = ""] = /^([\w!]+)(\.|::)?/.exec(item.name.slice(qualifier.length)) ?? [];
    // CUDA's `threadIdx` and AssemblyScript's `subgroup` come before their members, and are offered through them.
    if (!matches(label, word) || (separator === "" && options.has(label))) continue;
    const described = separator ? names.get(qualifier + label) : item;
    options.set(label, {
      label,
      detail: separator ? `${separator}…` : item.kind === "function" ? "()" : undefined,
      info: described && (() => card(described)),
      apply: (view, chosen, from, to) => insert(names, view, chosen, { from, to }, item, separator),
    });
  }
  // What has been typed in full needs no list, which would take the next Enter.
  if (!explicit && (options.has(word) ? options.size === 1 : isOwnWord(state, word))) return null;
  return { from: pos - word.length, options: [...options.values()] };
}

/** Whether the kernel uses this word elsewhere, as it does its own variables. */
function isOwnWord(state: EditorState, word: string): boolean {
  return word !== "" && (state.doc.toString().match(new RegExp(`\\b${word}\\b`, "g"))?.length ?? 0) > 1;
}

function insert(
  { language }: Names,
  view: EditorView,
  chosen: Completion,
  { from, to }: { from: number; to: number },
  item: ApiItem,
  separator: string,
): void {
  const isCall = !separator && item.kind === "function" && view.state.sliceDoc(to, to + 1) !== "(";
  const text = chosen.label + (isCall ? "()" : separator);
  const takesArguments = isCall && !item.signatures[0]!.includes("()");
  const imported =
    language === "assemblyscript" ? importing(view.state, item.name.replace(/\..*/, ""), from) : [];
  const changes = view.state.changes([imported, { from, to, insert: text }]);
  view.dispatch({
    changes,
    selection: { anchor: changes.mapPos(to, 1) - (takesArguments ? 1 : 0) },
    userEvent: "input.complete",
    annotations: pickedCompletion.of(chosen),
  });
  if (separator) startCompletion(view);
}

/** The change that adds a name to an AssemblyScript kernel's import from "scoria", unless it is being typed there. */
function importing(state: EditorState, name: string, cursor: number): ChangeSpec {
  const found = /(import\s*\{\s*)([^}]*)\}\s*from\s*["']scoria["']/.exec(state.doc.toString());
  if (!found) return { from: 0, insert: `import { ${name} } from "scoria";\n` };
  const isKnown = found[2]!.split(/\W+/).includes(name) || cursor < found.index + found[0].length;
  return isKnown ? [] : { from: found.index + found[1]!.length, insert: `${name}, ` };
}

/** After `(import "spv" "`, it writes the name, and the function's type if the line has none yet. */
function completeImport({ items }: Names, context: CompletionContext): CompletionResult | null {
  const typed = IMPORT_AT_END.exec(context.matchBefore(IMPORT_AT_END)?.text ?? "")?.[1];
  if (typed === undefined) return null;
  const options = items.map((item): Completion => ({
    label: item.name,
    info: () => card(item),
    apply(view, chosen, from, to): void {
      const [, rest = "", quote, after = ""] = /^([\w.:]*)("?)(.*)/.exec(
        view.state.sliceDoc(to, view.state.doc.lineAt(to).to),
      )!;
      const text = `${item.name}"${after.includes("(") ? "" : ` ${item.signatures[0]}`}`;
      view.dispatch({
        changes: { from, to: quote ? to + rest.length + 1 : to, insert: text },
        selection: { anchor: from + text.length },
        userEvent: "input.complete",
        annotations: pickedCompletion.of(chosen),
      });
    },
  }));
  return { from: context.pos - typed.length, options, validFor: /^[\w.:]*$/ };
}

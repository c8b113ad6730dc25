import type { EditorState, Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import type { Tooltip } from "@codemirror/view";
import type { DebugValue } from "../../../protocol/debug.ts";
import { engine } from "../../connection/engine.ts";
import { debug } from "../../state/debug/debugger.svelte.ts";
import { searches } from "../../state/debug/searches.svelte.ts";

/** A name, with the members and simple subscripts that lead up to it, such as `bodies[i].position.x`. */
const ENDS_IN_NAME = /[A-Za-z_$][\w$]*(?:(?:\[[^[\]]*\])*(?:\.|->)[A-Za-z_][\w]*)*$/;

export interface Expression {
  readonly text: string;
  readonly from: number;
  readonly to: number;
}

/** The selection, if the position is in it, or else the variable or member there. */
export function expressionAt(state: EditorState, position: number): Expression | undefined {
  const line = state.doc.lineAt(position);
  const { from, to, empty } = state.selection.main;
  if (!empty && from <= position && position <= to && from >= line.from && to <= line.to)
    return { text: state.sliceDoc(from, to), from, to };
  const word = state.wordAt(position);
  const text = word && ENDS_IN_NAME.exec(state.sliceDoc(line.from, word.to))?.[0];
  return text ? { text, from: word.to - text.length, to: word.to } : undefined;
}

function describe({ text, type }: DebugValue, expression: string, watch: () => void): HTMLElement {
  const box = document.createElement("div");
  box.className = "value-hover";
  box.appendChild(document.createElement("code")).textContent = `${expression} = ${text}`;
  Object.assign(box.appendChild(document.createElement("span")), { className: "muted", textContent: type });
  const button = { type: "button", className: "link", textContent: "Watch across the grid", onclick: watch };
  Object.assign(box.appendChild(document.createElement("button")), button);
  return box;
}

/** Shows the value of what the mouse rests on, while the debugger stands in this file. */
export function valueHover(file: string): Extension {
  return hoverTooltip(async ({ state }, position): Promise<Tooltip | null> => {
    const expression = expressionAt(state, position);
    if (!expression || !debug.position || debug.frame?.file !== file || debug.isStale) return null;
    // Most words are not variables, and then there is nothing to say.
    const value = await engine.debugEvaluate(debug.position.frame, expression.text).catch(() => undefined);
    const line = state.doc.lineAt(position).number;
    const watch = (): void => void searches.watchAt({ file, line, expression: expression.text });
    const create = (): { dom: HTMLElement } => ({ dom: describe(value!, expression.text, watch) });
    return value ? { pos: expression.from, end: expression.to, above: true, create } : null;
  });
}

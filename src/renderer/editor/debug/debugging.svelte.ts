// The debugger's part of an editor: breakpoints in the gutter, the current line, values beside lines and under the
// mouse, and the commands that act on the cursor.
import { Prec } from "@codemirror/state";
import type { Extension } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { commands } from "../../state/commands.svelte.ts";
import type { Command } from "../../state/commands.svelte.ts";
import { breakpoints } from "../../state/debug/breakpoints.svelte.ts";
import { debug } from "../../state/debug/debugger.svelte.ts";
import { searches } from "../../state/debug/searches.svelte.ts";
import { notices } from "../../state/notices.svelte.ts";
import { breakpointGutter, setBreakpoints } from "./breakpoint-gutter.ts";
import { setStopMarks, stopMarks } from "./stop-marks.ts";
import type { StopMarks } from "./stop-marks.ts";
import { expressionAt, valueHover } from "./value-hover.ts";

export function debugging(file: string): Extension {
  return [Prec.high(breakpointGutter(file)), stopMarks, valueHover(file)];
}

function marksOf(file: string): StopMarks {
  const { position, frame } = debug;
  if (!position || debug.isStale) return { values: [] };
  return {
    line: frame?.file === file ? frame.line : undefined,
    isCaller: position.frame !== position.stop.frame,
    values: position.view.lineValues.filter((each) => each.file === file),
  };
}

function cursorCommands(view: EditorView, file: string): Command[] {
  const line = (): number => view.state.doc.lineAt(view.state.selection.main.head).number;
  const runToCursor = async (): Promise<void> => {
    const to = { file, line: line() };
    if (debug.session && !debug.isStale) await debug.move({ kind: "continue", to });
    else await debug.startAt(to);
  };
  const watch = async (): Promise<void> => {
    const expression = expressionAt(view.state, view.state.selection.main.head)?.text;
    if (expression) await searches.watchAt({ file, line: line(), expression });
    else notices.tell("Put the cursor on a variable, or select an expression.");
  };
  return [
    {
      id: "breakpoint",
      title: "Debug: set or remove a breakpoint",
      key: "F9",
      run: () => breakpoints.toggle(file, line()),
    },
    { id: "run-to-cursor", title: "Debug: run to the cursor", key: "Mod+F10", run: runToCursor },
    { id: "watch-grid", title: "Debug: watch this variable across the grid", key: "Alt+Shift+W", run: watch },
  ];
}

/** Keeps an editor that has `debugging(file)` up to date. Call it inside an effect. */
export function followDebugger(view: EditorView, file: string): void {
  $effect(() => view.dispatch({ effects: setBreakpoints.of(breakpoints.of(file)) }));
  $effect(() => view.dispatch({ effects: setStopMarks.of(marksOf(file)) }));
  $effect(() => commands.register(...cursorCommands(view, file)));
}

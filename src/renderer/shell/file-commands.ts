import { redo, undo } from "@codemirror/commands";
import { addBuffer } from "../actions/buffer-edits.ts";
import { addStep } from "../actions/kernel-edits.ts";
import { chooseAndOpen } from "../actions/opening.ts";
import { save, saveAs } from "../actions/saving.ts";
import type { Command } from "../state/commands.svelte.ts";
import { layout } from "../state/layout.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { isTypingInField } from "./keyboard.ts";

const hasForms = (): boolean => workbench.experiment !== undefined;

/** Undo and redo act on the editor's file if the editor has the focus, and otherwise on the experiment. */
function travel(direction: "undo" | "redo"): void {
  if (isTypingInField()) return void document.execCommand(direction);
  const { files, file } = workbench.project;
  (files.find(({ view }) => view?.dom.contains(document.activeElement)) ?? file).run(
    { undo, redo }[direction],
  );
}

export const FILE_COMMANDS: readonly Command[] = [
  {
    id: "new",
    title: "New…",
    // A browser keeps Ctrl+N for itself.
    key: window.scoriaDesktop ? "Mod+N" : "Alt+Shift+N",
    run: () => (layout.dialog = "new"),
  },
  { id: "open", title: "Open…", key: "Mod+O", run: chooseAndOpen },
  { id: "gallery", title: "Examples…", key: "Mod+E", run: () => (layout.dialog = "gallery") },
  { id: "save", title: "Save", key: "Mod+S", run: save },
  { id: "save-as", title: "Save as…", key: "Mod+Shift+S", run: saveAs },
  {
    id: "revert",
    title: "Discard unsaved changes",
    key: "Alt+Shift+R",
    enabled: () => workbench.project.dirty,
    run: () => workbench.project.revert(),
  },
  { id: "undo", title: "Undo", key: "Mod+Z", run: () => travel("undo") },
  { id: "redo", title: "Redo", key: "Mod+Shift+Z", run: () => travel("redo") },
  { id: "open-kernel", title: "Add a step…", key: "Mod+Shift+O", enabled: hasForms, run: () => addStep() },
  { id: "add-buffer", title: "Add a buffer", key: "Alt+Shift+B", enabled: hasForms, run: () => addBuffer() },
  {
    id: "settings",
    title: "Experiment settings…",
    key: "Mod+,",
    enabled: hasForms,
    run: () => (layout.dialog = "settings"),
  },
];

import { tick } from "svelte";
import type { Command } from "../state/commands.svelte.ts";
import { layout } from "../state/layout.svelte.ts";
import type { ViewerTab } from "../state/viewer/settings.svelte.ts";
import type { ShownBuffer } from "../state/viewer/shown-buffer.ts";
import { viewer } from "../state/viewer/viewer.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { EXPORT_FORMATS, exportAs, importInto } from "./import-export.ts";

export const TABS = [
  { value: "table", label: "Table", key: "Alt+T" },
  { value: "image", label: "Image", key: "Alt+I" },
  { value: "plot", label: "Plot", key: "Alt+P" },
  { value: "summary", label: "Summary", key: "Alt+U" },
] as const;

function onBuffer(id: string, title: string, run: (shown: ShownBuffer) => unknown, key?: string): Command {
  return {
    id: `viewer.${id}`,
    title,
    key,
    enabled: () => viewer.shown !== undefined,
    run: () => run(viewer.shown!),
  };
}

/** Shows a tab, and focuses the control in it that is marked `data-viewer-focus={target}`. */
async function show({ settings }: ShownBuffer, tab: ViewerTab, target: string = "view"): Promise<void> {
  layout.uncover("viewer");
  settings.tab = tab;
  await tick();
  const control = document.querySelector<HTMLElement>(`[data-leading] [data-viewer-focus="${target}"]`);
  control?.focus();
  if (control instanceof HTMLInputElement) control.select();
}

function showNextBuffer({ buffer }: ShownBuffer): void {
  const { buffers } = viewer;
  workbench.inspect(buffers[(buffers.indexOf(buffer) + 1) % buffers.length]!.name);
}

/** Adds the likeliest partner, which has the same shape. With several panes open, it leaves one. */
function toggleSideBySide({ buffer }: ShownBuffer): void {
  layout.uncover("viewer");
  const beside = viewer.panes.map((pane) => pane.buffer.name).filter((name) => name !== buffer.name);
  for (const name of beside) viewer.closePane(name);
  const others = viewer.buffers.filter((other) => other !== buffer);
  const partner = others.find(({ shape }) => String(shape) === String(buffer.shape)) ?? others[0];
  if (beside.length === 0 && partner) viewer.showBeside(partner.name);
}

export const VIEWER_COMMANDS: readonly Command[] = [
  ...TABS.map(({ value, label, key }) =>
    onBuffer(value, `Show the buffer's ${label.toLowerCase()}`, (shown) => show(shown, value), key),
  ),
  onBuffer("next", "Show the next buffer", showNextBuffer, "Alt+B"),
  onBuffer("beside", "Show buffers side by side, or one alone", toggleSideBySide, "Alt+Shift+V"),
  onBuffer("go", "Go to an index in the buffer", (shown) => show(shown, "table", "go"), "Alt+G"),
  onBuffer("find", "Find a value in the buffer", (shown) => show(shown, "table", "find"), "Alt+N"),
  onBuffer("compare-step", "Compare before and after the selected step", () => viewer.compare("step")),
  onBuffer("compare-cpu", "Compare the GPU's buffers with the CPU's", () => viewer.compare("cpu")),
  onBuffer("pin", "Pin this run's buffers", () => viewer.pin(true)),
  onBuffer("import", "Import data into the buffer…", ({ buffer }) => importInto(buffer.name)),
  ...EXPORT_FORMATS.map(({ extension, label }) =>
    onBuffer(`export-${extension}`, `Export the buffer as ${label}…`, (shown) => exportAs(shown, extension)),
  ),
];

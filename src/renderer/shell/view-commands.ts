import type { Diagnostic } from "../../protocol/diagnostic.ts";
import { theme } from "../design/theme.svelte.ts";
import type { Command } from "../state/commands.svelte.ts";
import { layout } from "../state/layout.svelte.ts";
import type { CodeView, Pane } from "../state/layout.svelte.ts";
import { preferences } from "../state/preferences.svelte.ts";
import { problems } from "../state/problems.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { DOCK_PANELS } from "./dock-panels.ts";

const CODE_VIEWS: readonly (readonly [CodeView, string])[] = [
  ["source", "the source"],
  ["wat", "the WAT"],
  ["spirv", "the SPIR-V"],
  ["experiment", "the experiment's text"],
  ["assembly", "the driver's assembly"],
];

/** The problem that F4 last went to. */
let visitedProblem: Diagnostic | undefined;

function focusedRegion(): HTMLElement | undefined {
  return document.activeElement?.closest<HTMLElement>("[data-region]") ?? undefined;
}

function focusNextRegion(direction: 1 | -1): void {
  const regions = [...document.querySelectorAll<HTMLElement>("[data-region]")].filter((region) =>
    region.checkVisibility(),
  );
  const next = regions.at(
    (regions.findIndex((region) => region === focusedRegion()) + direction) % regions.length,
  );
  const targets = [".cm-content", "[role=tab][aria-selected=true]", "button:enabled"];
  targets
    .map((selector) => next?.querySelector<HTMLElement>(selector))
    .find(Boolean)
    ?.focus();
}

function maximise(): void {
  const focused = focusedRegion()?.dataset.region;
  const region = (["editor", "dock"] satisfies Pane[]).find((name) => name === focused);
  layout.toggleMaximised(layout.maximised ?? region ?? "viewer");
}

function showNextProblem(): Promise<void> {
  const placed = problems.all.filter(({ line }) => line !== undefined);
  visitedProblem = placed[placed.findIndex((problem) => problem === visitedProblem) + 1] ?? placed[0];
  return workbench.reveal(visitedProblem ?? {});
}

function selectNextStep(direction: 1 | -1): void {
  const count = workbench.project.steps.length;
  workbench.visitStep((workbench.stepIndex + direction + count) % count);
}

const hasSteps = (): boolean => workbench.project.steps.length > 1;

export const VIEW_COMMANDS: readonly Command[] = [
  { id: "palette", title: "All commands…", key: "Mod+K", run: () => (layout.dialog = "palette") },

  {
    id: "theme",
    title: "Switch between light and dark",
    key: "Alt+Shift+D",
    run: () => preferences.change({ theme: theme.name === "dark" ? "light" : "dark" }),
  },
  {
    id: "system-theme",
    title: "Follow the system's theme",
    key: "Alt+Shift+Y",
    enabled: () => preferences.current.theme !== "system",
    run: () => preferences.change({ theme: "system" }),
  },
  {
    id: "side-by-side",
    title: "Show source, WAT and SPIR-V side by side",
    key: "Mod+\\",
    run: () => layout.toggleSideBySide(),
  },
  {
    id: "wrap",
    title: "Wrap long lines",
    key: "Alt+Z",
    run: () => preferences.change({ wrap: !preferences.current.wrap }),
  },
  { id: "maximise", title: "Maximise or restore the pane", key: "Alt+Enter", run: maximise },
  { id: "next-region", title: "Go to the next pane", key: "F6", run: () => focusNextRegion(1) },
  {
    id: "previous-region",
    title: "Go to the previous pane",
    key: "Shift+F6",
    run: () => focusNextRegion(-1),
  },
  {
    id: "next-problem",
    title: "Go to the next problem",
    key: "F4",
    enabled: () => problems.all.some(({ line }) => line !== undefined),
    run: showNextProblem,
  },
  {
    id: "next-step",
    title: "Select the next step",
    key: "Alt+PageDown",
    enabled: hasSteps,
    run: () => selectNextStep(1),
  },
  {
    id: "previous-step",
    title: "Select the previous step",
    key: "Alt+PageUp",
    enabled: hasSteps,
    run: () => selectNextStep(-1),
  },
  ...CODE_VIEWS.map(([view, name], index) => ({
    id: `show-${view}`,
    title: `Show ${name}`,
    key: `Alt+Shift+${index + 1}`,
    run: () => ((workbench.visited = undefined), layout.showCode(view)),
  })),
  ...DOCK_PANELS.map(({ value, label, key }) => ({
    id: `show-${value}`,
    title: `Show ${label}`,
    key,
    run: () => layout.show(value),
  })),
];

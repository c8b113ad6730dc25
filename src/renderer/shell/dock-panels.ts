import type { Component } from "svelte";
import type { DockTab } from "../state/layout.svelte.ts";

export interface DockPanel {
  readonly value: DockTab;
  readonly label: string;
  readonly key?: string;
  readonly load: () => Promise<{ default: Component }>;
}

/** One tab of the dock. A group of one panel takes that panel's label. */
export interface DockGroup {
  readonly label: string;
  readonly panels: readonly [DockPanel, ...DockPanel[]];
}

const panel = (
  value: DockTab,
  label: string,
  key: string | undefined,
  load: DockPanel["load"],
): DockPanel => ({
  value,
  label,
  key,
  load,
});

/** A new panel joins a group, since more tabs than these would not fit a small window. */
export const DOCK_GROUPS: readonly DockGroup[] = [
  {
    label: "Speed",
    panels: [
      panel("timing", "Timing", "Alt+1", () => import("../timing/TimingPanel.svelte")),
      panel("profile", "Profile", "Alt+2", () => import("../profile/ProfilePanel.svelte")),
      panel("analysis", "Analysis", undefined, () => import("../analysis/AnalysisPanel.svelte")),
    ],
  },
  {
    label: "Tuning",
    panels: [
      panel("sweep", "Sweep", "Alt+3", () => import("../profile/SweepPanel.svelte")),
      panel("compare", "Compare", "Alt+4", () => import("../profile/ComparePanel.svelte")),
      panel("history", "History", "Alt+5", () => import("../profile/HistoryPanel.svelte")),
    ],
  },
  {
    label: "Hardware",
    panels: [
      panel("memory", "Memory", "Alt+6", () => import("../memory/MemoryPanel.svelte")),
      panel("device", "Device", "Alt+7", () => import("../device/DevicePanel.svelte")),
    ],
  },
  {
    label: "Verify",
    panels: [panel("verify", "Verify", "Alt+8", () => import("../verify/VerifyPanel.svelte"))],
  },
  {
    label: "Debug",
    panels: [
      panel("debugger", "Debugger", "Alt+Shift+A", () => import("../debug/DebuggerPanel.svelte")),
      panel("writes", "Writes", undefined, () => import("../debug/WritesPanel.svelte")),
      panel("grid", "Watch", undefined, () => import("../debug/GridPanel.svelte")),
      panel("output", "Output", "Alt+9", () => import("../verify/OutputPanel.svelte")),
    ],
  },
  {
    label: "Problems",
    panels: [panel("problems", "Problems", "Alt+0", () => import("../problems/ProblemsPanel.svelte"))],
  },
];

export const DOCK_PANELS: readonly DockPanel[] = DOCK_GROUPS.flatMap(({ panels }) => panels);

import type { Component } from "svelte";
import type { DockTab } from "../state/layout.svelte.ts";

export interface DockPanel {
  readonly value: DockTab;
  readonly label: string;
  /** It needs more height than the dock has by default. */
  readonly tall?: boolean;
  readonly load: () => Promise<{ default: Component }>;
}

export const DOCK_PANELS: readonly DockPanel[] = [
  { value: "timing", label: "Timing", load: () => import("../timing/TimingPanel.svelte") },
  { value: "profile", label: "Profile", tall: true, load: () => import("../profile/ProfilePanel.svelte") },
  { value: "sweep", label: "Sweep", tall: true, load: () => import("../profile/SweepPanel.svelte") },
  { value: "compare", label: "Compare", tall: true, load: () => import("../profile/ComparePanel.svelte") },
  { value: "history", label: "History", tall: true, load: () => import("../profile/HistoryPanel.svelte") },
  { value: "memory", label: "Memory", tall: true, load: () => import("../memory/MemoryPanel.svelte") },
  { value: "device", label: "Device", tall: true, load: () => import("../device/DevicePanel.svelte") },
  { value: "verify", label: "Verify", load: () => import("../verify/VerifyPanel.svelte") },
  { value: "output", label: "Output", load: () => import("../verify/OutputPanel.svelte") },
  { value: "problems", label: "Problems", load: () => import("../problems/ProblemsPanel.svelte") },
];

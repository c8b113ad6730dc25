import type { Command } from "../state/commands.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";
import { profiler } from "./profiler.svelte.ts";
import { racer } from "./racer.svelte.ts";
import { sweeper } from "./sweeper.svelte.ts";

const canMeasure = (): boolean => !runner.isTaken && workbench.step !== undefined;
const canSweep = (): boolean => canMeasure() && (workbench.experiment?.sweep?.length ?? 0) > 0;

export const PROFILE_COMMANDS: Command[] = [
  { id: "profile", title: "Profile", key: "F7", enabled: canMeasure, run: () => profiler.run() },
  { id: "sweep", title: "Sweep", key: "Alt+S", enabled: canSweep, run: () => sweeper.run("sweep") },
  { id: "tune", title: "Tune", key: "Alt+Shift+T", enabled: canMeasure, run: () => sweeper.run("tune") },
  {
    id: "tune-by-search",
    title: "Tune, ignoring the experiment's axes",
    enabled: canSweep,
    run: () => sweeper.run("search"),
  },
  {
    id: "resume-sweep",
    title: "Resume the sweep",
    key: "Alt+Shift+S",
    enabled: () => canMeasure() && sweeper.resumable !== undefined,
    run: () => sweeper.run(sweeper.resumable!, true),
  },
  {
    id: "race",
    title: "Compare with a challenger",
    key: "Alt+R",
    enabled: canMeasure,
    run: () => racer.run(),
  },
];

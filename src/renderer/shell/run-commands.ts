import type { Command } from "../state/commands.svelte.ts";
import { doctor } from "../state/doctor.svelte.ts";
import { live } from "../state/live.svelte.ts";
import { notices } from "../state/notices.svelte.ts";
import { playback } from "../state/playback.svelte.ts";
import { preferences } from "../state/preferences.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";

const OFFERED_REPEATS = 100;

const isIdle = (): boolean => !runner.isTaken && !playback.playing;
const repeats = (): boolean => playback.frameCount > 1;

function stop(): Promise<void> {
  playback.pause();
  live.cancel();
  return runner.stop();
}

function offerRepeats(): void {
  const repeat = (): Promise<void> => {
    workbench.edit(["steps", 0, "repeat"], OFFERED_REPEATS);
    return playback.play();
  };
  notices.tell("There is nothing to play, since this experiment runs only once.", {
    action: { label: `Repeat it ${OFFERED_REPEATS} times`, run: repeat },
  });
}

function toggleLive(): void {
  preferences.change({ live: !preferences.current.live });
  if (preferences.current.live && !runner.isCurrent) live.request();
}

export const RUN_COMMANDS: readonly Command[] = [
  { id: "run", title: "Run", key: "Mod+Enter", enabled: isIdle, run: () => runner.run() },
  {
    id: "verify",
    title: "Verify against the CPU",
    key: "Mod+Shift+Enter",
    enabled: isIdle,
    run: () => runner.verify(),
  },
  {
    id: "races",
    title: "Verify and look for races",
    key: "Alt+Shift+Enter",
    enabled: () => isIdle() && workbench.project.hasWebAssembly,
    run: () => runner.verify(true),
  },
  { id: "doctor", title: "Check the devices (doctor)…", key: "Alt+Shift+K", run: () => doctor.show() },
  { id: "stop", title: "Stop", key: "Mod+.", enabled: () => runner.busy || playback.playing, run: stop },
  { id: "live", title: "Run again after each edit", key: "Alt+Shift+L", run: toggleLive },
  {
    id: "play",
    title: "Play or pause",
    key: "F8",
    enabled: () => playback.playing || (isIdle() && workbench.step !== undefined),
    run: () => (playback.playing ? playback.pause() : repeats() ? playback.play() : offerRepeats()),
  },
  {
    id: "next-frame",
    title: "Run one frame",
    key: "Mod+F8",
    enabled: () => repeats() && isIdle(),
    run: () => playback.step(),
  },
  {
    id: "rewind",
    title: "Go back to the start",
    key: "Shift+F8",
    enabled: () => playback.playing || (repeats() && isIdle()),
    run: () => playback.seek(0),
  },
  {
    id: "go-on",
    title: "Play on past the last frame",
    key: "Shift+F9",
    enabled: () => playback.canGoOn,
    run: () => (playback.goesOn = !playback.goesOn),
  },
];

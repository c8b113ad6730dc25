import type { BufferElement, DebugMove, DebugStart } from "../../protocol/debug.ts";
import { engine } from "../connection/engine.ts";
import type { Command } from "../state/commands.svelte.ts";
import { debug } from "../state/debug/debugger.svelte.ts";
import { searches } from "../state/debug/searches.svelte.ts";
import { viewer } from "../state/viewer/viewer.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";

const hasSession = (): boolean => debug.session !== undefined;
const hasSteps = (): boolean => workbench.step !== undefined;

/** A move and its reverse. Without a session, `begin` stands in for the move. */
function bothWays(
  kind: DebugMove["kind"],
  [title, reverseTitle]: readonly [string, string],
  [key, reverseKey]: readonly [string, string],
  begin?: () => Promise<void>,
): Command[] {
  return [
    {
      id: `debug-${kind}`,
      title: `Debug: ${title}`,
      key,
      enabled: begin ? hasSteps : hasSession,
      run: () => (begin && (!debug.session || debug.isStale) ? begin() : debug.move({ kind })),
    },
    {
      id: `debug-${kind}-back`,
      title: `Debug: ${reverseTitle}`,
      key: reverseKey,
      enabled: hasSession,
      run: () => debug.move({ kind, reverse: true }),
    },
  ];
}

/** The element that is selected in the viewer, unless that shows a watched variable, which nothing wrote. */
function selectedElement(): BufferElement | undefined {
  const { buffer = "", index = 0 } = { ...viewer.selection };
  return workbench.experiment?.buffers[buffer] && { buffer, index };
}

/** A watched variable has an element for each invocation. */
function selectedStart(): DebugStart | undefined {
  const { selection } = viewer;
  const { grid, gridRequest } = searches;
  if (grid && gridRequest && selection?.buffer === grid.buffer.name) {
    const { step, iteration, file, pass = "last" } = gridRequest;
    return {
      kind: "invocation",
      step,
      iteration,
      invocation: selection.index,
      at: { file, line: grid.line },
      pass,
    };
  }
  const element = selectedElement();
  return element && { kind: "element", ...element };
}

export const DEBUG_COMMANDS: readonly Command[] = [
  ...bothWays("continue", ["start or continue", "continue backwards"], ["F5", "Alt+Shift+F5"], () =>
    debug.startAndContinue(),
  ),
  ...bothWays("over", ["step over", "step back over"], ["F10", "Alt+Shift+F10"], () => debug.start()),
  ...bothWays("into", ["step into", "step back into"], ["F11", "Alt+Shift+F11"], () => debug.start()),
  ...bothWays("out", ["step out", "step back out"], ["Shift+F11", "Mod+Shift+F11"]),
  {
    id: "debug-pause",
    title: "Debug: pause",
    key: "Mod+F6",
    enabled: () => hasSession() && debug.attempt.isWorking,
    run: () => engine.debugPause(),
  },
  {
    id: "debug-restart",
    title: "Debug: restart",
    key: "Mod+Shift+F5",
    enabled: hasSession,
    run: () => (debug.isStale ? debug.start() : debug.move({ kind: "restart" })),
  },
  { id: "debug-close", title: "Debug: end", key: "Shift+F5", enabled: hasSession, run: () => debug.close() },
  {
    id: "debug-element",
    title: "Debug: see how the selected element was made",
    key: "Alt+Shift+E",
    enabled: () => hasSteps() && selectedStart() !== undefined,
    run: () => debug.start(selectedStart()),
  },
  {
    id: "who-wrote",
    title: "Debug: who wrote the selected element?",
    key: "Alt+W",
    enabled: () => hasSteps() && selectedElement() !== undefined,
    run: () => searches.whoWrote(selectedElement()!),
  },
  {
    id: "first-nan",
    title: "Debug: find the first NaN",
    key: "Alt+Shift+F",
    enabled: hasSteps,
    run: () => searches.findFirst("nan"),
  },
  {
    id: "first-infinity",
    title: "Debug: find the first infinity",
    key: "Alt+Shift+U",
    enabled: hasSteps,
    run: () => searches.findFirst("infinity"),
  },
];

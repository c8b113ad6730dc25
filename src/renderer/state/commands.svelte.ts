import { untrack } from "svelte";
import { SvelteMap } from "svelte/reactivity";
import { matchesKey } from "../widgets/keys.ts";
import { notices } from "./notices.svelte.ts";

/** An action that can be started from the palette, by a key, or from the desktop's menu. */
export interface Command {
  readonly id: string;
  readonly title: string;
  /** Such as "Mod+Shift+P". `Mod` is Command on a Mac and Control elsewhere. */
  readonly key?: string;
  readonly enabled?: () => boolean;
  readonly run: () => unknown;
}

const registry = new SvelteMap<string, Command>();

function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

export const commands = {
  /** Returns the function that removes them again, so it suits `$effect` and `onMount`. */
  register(...added: readonly Command[]): () => void {
    untrack(() => added.forEach((command) => registry.set(command.id, command)));
    return () => added.forEach(({ id }) => registry.delete(id));
  },

  get: (id: string): Command | undefined => registry.get(id),

  available: (): Command[] => [...registry.values()].filter(isEnabled),

  canRun(id: string): boolean {
    const command = registry.get(id);
    return command !== undefined && isEnabled(command);
  },

  run(id: string): void {
    if (commands.canRun(id)) void notices.attempt(id, () => registry.get(id)?.run());
  },

  forKey: (event: KeyboardEvent): Command | undefined =>
    [...registry.values()].find(({ key }) => key !== undefined && matchesKey(event, key)),
};

import type { Command } from "../state/commands.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { memory } from "./memory.svelte.ts";

export const DEFRAGMENT: Command = {
  id: "defragment",
  title: "Defragment device memory",
  key: "Alt+M",
  enabled: () => !runner.busy,
  run: () => memory.defragment(),
};

export const EXPORT_DUMP: Command = {
  id: "export-memory-dump",
  title: "Export a memory dump",
  key: "Alt+Shift+M",
  run: () => memory.exportDump(),
};

export const MEMORY_COMMANDS: Command[] = [DEFRAGMENT, EXPORT_DUMP];

import { serveTasks } from "../../base/serve-tasks.ts";
import type { Compilation } from "../assemblyscript/compile.ts";
import { assembleWat } from "../wat/assemble.ts";
import { disassembleWasm } from "../wat/disassemble.ts";

const TASKS = {
  assembleWat,
  disassembleWasm,
  compileAssemblyScript: async (text: string, path: string, optimises: boolean): Promise<Compilation> =>
    (await import("../assemblyscript/compile.ts")).compileAssemblyScript(text, path, optimises),
};

export type BuiltInTasks = typeof TASKS;

serveTasks(TASKS);

import { serveTasks } from "../../base/serve-tasks.ts";
import { withPatientWasm } from "../../base/tiering.ts";
import type { Compilation } from "../assemblyscript/compile.ts";
import { assembleWat } from "../wat/assemble.ts";
import { disassembleWasm } from "../wat/disassemble.ts";

const TASKS = {
  assembleWat,
  disassembleWasm,
  async compileAssemblyScript(text: string, path: string, optimises: boolean): Promise<Compilation> {
    const { compileAssemblyScript } = await withPatientWasm(() => import("../assemblyscript/compile.ts"));
    return compileAssemblyScript(text, path, optimises);
  },
};

export type BuiltInTasks = typeof TASKS;

serveTasks(TASKS);

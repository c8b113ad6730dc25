import { TaskThread } from "../tasks/thread.ts";
import type { BuiltInTasks } from "./built-in-worker.ts";

/** Runs the compilers that ship with Scoria. They recurse once for each level of nesting, hence the stack. */
export const builtIn = new TaskThread<BuiltInTasks>("toolchain/built-in-worker", { stackSizeMb: 8 });

// The first code of the command line. The order here sets how soon a run begins.
import { endSpareProcess, startSpareProcess } from "../device/fork.ts";

/** Node takes longer to start the device process than to load a command, so that goes first. */
const NEED_A_DEVICE = ["run", "bench", "analyze", "devices"];

async function main(): Promise<void> {
  if (NEED_A_DEVICE.includes(process.argv[2] ?? "")) startSpareProcess();
  try {
    (await import("../base/code-cache.ts")).cacheCompiledCode("cli");
    await (await import("./main.ts")).runCommandLine();
  } finally {
    endSpareProcess();
  }
}

void main();

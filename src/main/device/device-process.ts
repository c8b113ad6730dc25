// Run as `device-process PARENT_ID`.
import { cacheCompiledCode } from "../base/code-cache.ts";

// A terminal sends Ctrl+C to the whole group. What it means is for the parent to decide.
process.on("SIGINT", () => {});

cacheCompiledCode("device-process");
void import("./serve-parent.ts").then(({ serveParent }) => serveParent(Number(process.argv[2])));

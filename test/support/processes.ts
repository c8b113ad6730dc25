// Linux only: it reads /proc.
import { readdirSync, readFileSync } from "node:fs";

/** The children of `parent` whose command line has `word` in it. */
export function childrenOf(parent: number, word: string = ""): number[] {
  const children = readdirSync(`/proc/${parent}/task`).flatMap((thread) =>
    read(`/proc/${parent}/task/${thread}/children`).split(" ").filter(Boolean).map(Number),
  );
  return children.filter((pid) => isAlive(pid) && read(`/proc/${pid}/cmdline`).includes(word));
}

export function isAlive(pid: number): boolean {
  return /^State:\s+[^ZX\s]/m.test(read(`/proc/${pid}/status`));
}

export function residentBytes(pid: number): number {
  return 1024 * Number(/^VmRSS:\s+(\d+)/m.exec(read(`/proc/${pid}/status`))?.[1]);
}

/** A process can end at any moment. */
function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

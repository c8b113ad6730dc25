import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { childrenOf } from "../../test/support/processes.ts";
import type { Bench } from "../harness/bench.ts";

const MEBIBYTE = 2 ** 20;
const LENGTH = 64 * MEBIBYTE;
const POLL_MS = 10;

const KERNEL = `(module (func (export "add") (param f32 f32 f32) (result f32)
  (f32.add (f32.add (local.get 0) (local.get 1)) (local.get 2))))`;

/** Four buffers of 256 MiB. */
const EXPERIMENT = {
  version: 1,
  buffers: {
    a: { type: "f32", length: LENGTH, init: { fill: 1 } },
    b: { type: "f32", length: LENGTH, init: { fill: 2 } },
    c: { type: "f32", length: LENGTH, init: { range: [0, 1] } },
    sum: { type: "f32", length: LENGTH },
  },
  steps: [
    {
      kernel: "add.wat",
      threads: [LENGTH],
      args: [{ each: "a" }, { each: "b" }, { each: "c" }],
      result: "sum",
    },
  ],
};

/** Notes the peak resident memory of a process and its descendants, as Linux has counted it so far. */
function notePeaks(pid: number, peaks: Map<number, number>): void {
  try {
    const kibibytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    if (kibibytes) peaks.set(pid, Number(kibibytes) * 1024);
    for (const child of childrenOf(pid)) notePeaks(child, peaks);
  } catch {
    // It has just ended.
  }
}

export default async function run(bench: Bench): Promise<void> {
  if (process.platform !== "linux") return bench.skip("it reads Linux's /proc");
  if (!existsSync(join(PACKAGE_ROOT, "out", "main"))) return bench.skip("run npm run build first");
  const folder = mkdtempSync(join(tmpdir(), "scoria-bench-"));
  try {
    writeFileSync(join(folder, "add.wat"), KERNEL);
    writeFileSync(join(folder, "add.scoria.json"), JSON.stringify(EXPERIMENT));
    await bench.eachDevice(async (_, { index, type }) => {
      const command = [
        join(PACKAGE_ROOT, "bin", "scoria.js"),
        "run",
        "add.scoria.json",
        "--device",
        `${index}`,
        "--out",
        "out",
      ];
      const child = spawn(process.execPath, command, { cwd: folder, stdio: "ignore" });
      const peaks = new Map<number, number>();
      const poll = setInterval(() => notePeaks(child.pid ?? 0, peaks), POLL_MS);
      const [code] = await once(child, "exit").finally(() => clearInterval(poll));
      if (code !== 0) throw new Error(`scoria run exited with ${code}`);
      if (readFileSync(join(folder, "out", "sum.bin")).readFloatLE(4000) !== 1003)
        throw new Error("the sum is wrong");
      const total = [...peaks.values()].reduce((sum, peak) => sum + peak, 0) / MEBIBYTE;
      // A GPU's buffers are not in any process's resident memory.
      const buffers = type === "cpu" ? (4 * LENGTH * 4) / MEBIBYTE : 0;
      const detail = `${Math.round(total)} MiB over ${peaks.size} processes`;
      bench.figure({
        name: "Peak memory beyond 1 GiB of buffers",
        value: total - buffers,
        unit: "MiB",
        atMost: 300,
        detail,
      });
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

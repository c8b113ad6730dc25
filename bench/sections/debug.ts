import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PACKAGE_ROOT } from "../../src/main/base/locations.ts";
import { median } from "../../src/main/profile/measure/statistics.ts";
import type { ExperimentDocument } from "../../src/protocol/run.ts";
import type { WorkbenchApi } from "../../src/protocol/workbench.ts";
import { Client } from "../../test/support/client.ts";
import { Folder } from "../../test/support/folder.ts";
import { startServer } from "../../test/support/server.ts";
import type { Bench } from "../harness/bench.ts";

const INVOCATIONS = 2 ** 20;
const CHOSEN = INVOCATIONS - 2;
const STEPS = 30;
const ROUNDS = 3;
/** At over ten instructions each. */
const TURNS = 10_000_000;

type Describe = (step: object) => ExperimentDocument;

/** The debugger, through a window's connection to the built server, so that each figure includes the RPC. */
export default async function run(bench: Bench): Promise<void> {
  if (!existsSync(join(PACKAGE_ROOT, "out", "main"))) return bench.skip("run npm run build first");
  const folder = new Folder();
  folder.write("kernels.c", readFileSync(new URL("../debug/kernels.c", import.meta.url)));
  const buffers = {
    in: { type: "f32", length: INVOCATIONS, init: { random: [0, 1], seed: 1 } },
    out: { type: "f32", length: INVOCATIONS },
  };
  const describe: Describe = (step) => ({
    path: folder.path("debug.scoria.json"),
    text: JSON.stringify({ version: 1, buffers, steps: [{ kernel: "kernels.c", ...step }] }),
  });
  const server = await startServer({ folder: folder.root, state: folder.path(".state") });
  try {
    const { api } = await Client.connect(server.url);
    await bench.eachDevice((_, { index }) => timeWideStep(bench, api, describe, index));
    await timeLongInvocation(bench, api, describe, server.pid);
  } finally {
    await server.stop();
    folder.remove();
  }
}

async function time(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function timeWideStep(
  bench: Bench,
  api: WorkbenchApi,
  describe: Describe,
  device: number,
): Promise<void> {
  const document = describe({
    entry: "smooth",
    threads: [INVOCATIONS],
    workgroup: [256],
    args: ["in", "out"],
  });
  await api.run(document, { device });
  await api.debugClose();
  const start = await time(() =>
    api.debugStart(document, { kind: "invocation", step: 0, invocation: CHOSEN }, { device }),
  );
  const detail = "on the first device, with the debug build";
  bench.figure({
    name: "First stop among a million invocations",
    value: start,
    unit: "ms",
    atMost: 2000,
    detail,
  });

  for (const reverse of [false, true]) {
    const times: number[] = [];
    while (times.length < STEPS) times.push(await time(() => api.debugMove({ kind: "over", reverse })));
    const name = `Slowest of ${STEPS} steps ${reverse ? "back" : "forward"}`;
    bench.figure({
      name,
      value: Math.max(...times),
      unit: "ms",
      atMost: 50,
      detail: `median ${median(times).toFixed(1)} ms`,
    });
  }

  const [searches, checks]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    checks.push(await time(() => api.run(document, { device, verify: true })));
    searches.push(
      await time(async () => {
        const { writes } = await api.whoWrote(document, { buffer: "out", index: CHOSEN }, { device });
        if (writes.length !== 1 || writes[0]!.invocation !== CHOSEN) throw new Error("the writer is wrong");
      }),
    );
  }
  const [search, check] = [median(searches), median(checks)];
  const times = `${Math.round(search)} ms against ${Math.round(check)} ms`;
  bench.figure({
    name: "Who wrote this, against Verify",
    value: search / check,
    unit: "×",
    atMost: 2,
    detail: times,
  });
}

async function timeLongInvocation(
  bench: Bench,
  api: WorkbenchApi,
  describe: Describe,
  pid: number,
): Promise<void> {
  const begin = (turns: number): Promise<unknown> =>
    api.debugStart(describe({ entry: "churn", threads: [1], args: ["out", turns] }), {
      kind: "invocation",
      step: 0,
      invocation: 0,
    });
  const residentMebibytes = (): number =>
    Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]) / 1024;

  await begin(TURNS);
  if (process.platform === "linux") {
    const before = residentMebibytes();
    let peak = before;
    const poll = setInterval(() => (peak = Math.max(peak, residentMebibytes())), 20);
    const elapsed = await time(() => api.debugMove({ kind: "end" })).finally(() => clearInterval(poll));
    const detail = `it takes ${(elapsed / 1000).toFixed(1)} s`;
    bench.figure({
      name: "Memory to run through 100 million instructions",
      value: peak - before,
      unit: "MiB",
      atMost: 100,
      detail,
    });
  }

  await begin(2 ** 32 - 1);
  const outcome = api.debugMove({ kind: "end" }).catch((error) => error.failure);
  await sleep(500);
  const value = await time(async () => {
    await api.stop();
    if ((await outcome) !== "cancelled") throw new Error("the move was not stopped");
    await api.debugMove({ kind: "over" });
  });
  bench.figure({ name: "Stop a long move, and step again", value, unit: "ms", atMost: 2000 });
}

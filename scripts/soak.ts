// `npm run soak`: edits and runs through `scoria serve`, and kills its device process at random. Linux only.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import fc from "fast-check";
import type { ScoriaError } from "../src/protocol/diagnostic.ts";
import type { Revision } from "../src/protocol/files.ts";
import { formatBytes } from "../src/protocol/format.ts";
import { ADD, adding, documentIn } from "../test/main/engine/kernels.ts";
import { Client } from "../test/support/client.ts";
import { Folder } from "../test/support/folder.ts";
import { childrenOf, residentBytes } from "../test/support/processes.ts";
import { startServer } from "../test/support/server.ts";

/** Caches fill early on. After that, garbage collection alone moves the figure by a sixth either way. */
const ALLOWED_GROWTH = 1.25;
const LONGEST_KILL_DELAY_MILLISECONDS = 40;

const count = (fallback: number): { type: "string"; default: string } => ({
  type: "string",
  default: `${fallback}`,
});
const { values } = parseArgs({ options: { cycles: count(1000), kills: count(50), seed: count(1) } });
const [cycles, kills, seed] = [values.cycles, values.kills, values.seed].map(Number) as [
  number,
  number,
  number,
];

const moment = fc.noBias(fc.tuple(fc.nat(cycles - 1), fc.nat(LONGEST_KILL_DELAY_MILLISECONDS)));
const moments = fc.uniqueArray(moment, { minLength: kills, maxLength: kills, selector: ([cycle]) => cycle });
const killDelays = new Map(fc.sample(moments, { seed, numRuns: 1 })[0]);

const folder = new Folder();
const server = await startServer({ folder: folder.root, state: folder.path(".state") });
try {
  await soak(await Client.connect(server.url));
} finally {
  await server.stop();
  folder.remove();
}

async function soak(client: Client): Promise<void> {
  const { api } = client;
  const kernel = folder.path("add.wat");
  const document = documentIn(folder, { steps: [adding(0)] });
  const memory: { engine: number; device: number }[] = [];
  let revision: Revision = null;
  let [killed, interrupted] = [0, 0];

  for (let cycle = 0; cycle < cycles; cycle++) {
    const text = ADD.replace("(local.get $amount)", `(i32.const ${cycle})`);
    const edited = { ...document, unsaved: { [kernel]: text } };
    const runAndRead = async (): Promise<number[]> => {
      assert.ok((await api.run(edited)).ok);
      return client.integers("x", 4);
    };
    await api.writeStored("draft", edited);

    const delay = killDelays.get(cycle);
    const [first, hit] = await Promise.all([
      runAndRead().catch((error: ScoriaError) => error),
      delay !== undefined && killDevice(delay),
    ]);
    if (first instanceof Error && (!hit || first.failure === "internal")) throw first;
    killed += Number(hit);
    interrupted += Number(first instanceof Error);
    const expected = [0, 1, 2, 3].map((index) => index + cycle);
    if (!(first instanceof Error)) assert.deepEqual(first, expected);
    if (hit) assert.deepEqual(await runAndRead(), expected);

    assert.deepEqual(await api.readStored("draft"), edited);
    ({ revision } = await api.writeText(kernel, text, revision));
    assert.equal(folder.text("add.wat"), text);
    const children = childrenOf(server.pid);
    assert.equal(children.length, 1);
    memory.push({ engine: residentBytes(server.pid), device: residentBytes(children[0]!) });
  }

  console.log(
    `${cycles} cycles gave the right result. Of ${killed} kills, ${interrupted} interrupted a run.`,
  );
  for (const name of ["engine", "device"] as const) {
    const quarters = [0, 1, 2, 3].map((quarter) => {
      const part = memory
        .slice((quarter * cycles) / 4, ((quarter + 1) * cycles) / 4)
        .map((sample) => sample[name]);
      return part.reduce((sum, bytes) => sum + bytes, 0) / part.length;
    });
    console.log(`Mean memory of the ${name} process, by quarter: ${quarters.map(formatBytes).join(", ")}`);
    assert.ok(quarters[3]! <= quarters[1]! * ALLOWED_GROWTH, `the ${name} process keeps growing`);
  }
}

/** Returns once the engine has noticed the kill, so that the next run does not race with it. */
async function killDevice(delay: number): Promise<boolean> {
  await sleep(delay);
  const [pid] = childrenOf(server.pid, "device-process");
  if (pid === undefined) return false;
  process.kill(pid, "SIGKILL");
  while (existsSync(`/proc/${pid}`)) await sleep(5);
  return true;
}

import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { compile } from "../../src/compiler/compile.ts";
import type { DeviceSession } from "../../src/main/device/session.ts";
import { median } from "../../src/main/profile/measure/statistics.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import type { Bench } from "../harness/bench.ts";
import { withSession } from "../host/session.ts";

const RUNS = 10_000;
/** One reading of the process's memory swings by several MiB, so the median of these is taken. */
const RUNS_PER_READING = 500;
const THREADS = 64;

function residentMebibytes(): number {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
  // The engine's spare heap grows and shrinks by itself, so only the part in use counts.
  const { rss, heapTotal, heapUsed } = process.memoryUsage();
  return (rss - heapTotal + heapUsed) / 2 ** 20;
}

function countObjects(session: DeviceSession): Record<string, number> {
  const { executor, descriptors } = session.context;
  return {
    ...executor.commands.counts,
    ...descriptors.counts,
    memoryBlocks: session.memorySnapshot().blocks.length,
  };
}

async function measure(bench: Bench, session: DeviceSession, bytes: Uint8Array): Promise<void> {
  const kernel = compile(bytes, {
    target: session.target(),
    args: [{ kind: "scalar" }],
    results: ["out"],
    launch: { threads: [THREADS, 1, 1], buffers: { out: { byteLength: 4 * THREADS, element: "i32" } } },
  });
  // A new buffer and a new argument each time, so that no recording can be used again.
  const runMany = async (): Promise<{ objects: Record<string, number>; resident: number }> => {
    const readings: number[] = [];
    for (let turn = 0; turn < RUNS; turn++) {
      session.createBuffer({ name: "out", byteLength: 4 * THREADS });
      session.run({ kernel, args: [turn] });
      if (new Int32Array(session.readBuffer("out").buffer).at(-1) !== turn)
        throw new Error(`run ${turn} is wrong`);
      session.destroyBuffer("out");
      // The device process returns to its event loop between runs too.
      await setImmediate();
      if (turn % RUNS_PER_READING === 0) readings.push(residentMebibytes());
    }
    return { objects: countObjects(session), resident: median(readings) };
  };
  const [warm, after] = [await runMany(), await runMany()];
  const added = Object.entries(after.objects).reduce(
    (total, [name, count]) => total + count - (warm.objects[name] ?? 0),
    0,
  );
  const detail = Object.entries(after.objects)
    .map(([name, count]) => `${name} ${count}`)
    .join(", ");
  bench.figure({
    name: "Pooled objects added by 10,000 more runs",
    value: added,
    unit: "objects",
    atMost: 0,
    detail,
  });
  bench.figure({
    name: "Process memory added by 10,000 more runs",
    value: after.resident - warm.resident,
    unit: "MiB",
    atMost: 4,
  });
}

export default async function run(bench: Bench): Promise<void> {
  const { bytes } = await assembleWat(
    '(module (func (export "same") (param i32) (result i32) (local.get 0)))',
  );
  await bench.eachDevice((_, { index }) =>
    withSession({ device: index }, (session) => measure(bench, session, bytes)),
  );
}

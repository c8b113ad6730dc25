import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { compile } from "../../src/compiler/compile.ts";
import type { DeviceSession } from "../../src/main/device/session.ts";
import { median } from "../../src/main/profile/measure/statistics.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import { findSwiftShader } from "../../src/native/swiftshader.ts";
import type { Command } from "../../src/protocol/device-api.ts";
import { formatDuration } from "../../src/protocol/format.ts";
import type { Bench } from "../harness/bench.ts";
import { withSession } from "../host/session.ts";

interface Race {
  readonly name: string;
  readonly atMost?: number;
  /** Dispatches in a submission, and submissions in a round. */
  readonly repeat: number;
  readonly turns: number;
  readonly submit: (commands: Command[]) => unknown;
}

const ROUNDS = 40;
const C_SOURCE = fileURLToPath(new URL("../host/empty-dispatch.c", import.meta.url));

async function medianNs({ turns, submit }: Race, commands: Command[]): Promise<number> {
  const times: number[] = [];
  for (let turn = 0; turn < turns; turn++) {
    const start = performance.now();
    const result = submit(commands);
    if (result instanceof Promise) await result;
    times.push((performance.now() - start) * 1e6);
  }
  return median(times);
}

/** The C host and Scoria take turns, a round each. */
async function runRace(
  bench: Bench,
  session: DeviceSession,
  bytes: Uint8Array,
  folder: string,
  race: Race,
): Promise<void> {
  const { name, atMost, repeat, turns } = race;
  const kernel = compile(bytes, {
    target: session.target(),
    args: [],
    launch: { threads: [64, 1, 1], buffers: {} },
  });
  const commands: Command[] = [{ kind: "dispatch", dispatch: { kernel }, repeat }];
  const { description, family } = session.context.device;
  const host = spawn(
    join(folder, "host"),
    [join(folder, "empty.spv"), description.name, `${family.index}`, `${repeat}`],
    {
      env: {
        ...process.env,
        ...(description.borrowedFrom && { VK_ICD_FILENAMES: findSwiftShader()?.manifest }),
      },
      stdio: ["pipe", "pipe", "ignore"],
    },
  );
  host.stdin.on("error", () => {});
  const lines = createInterface(host.stdout)[Symbol.asyncIterator]();
  const rounds: { c: number; ours: number }[] = [];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      host.stdin.write(`${turns}\n`);
      const c = Number((await lines.next()).value);
      if (!(c > 0)) throw new Error("the C host could not open the device");
      rounds.push({ c, ours: await medianNs(race, commands) });
    }
  } finally {
    host.kill();
  }
  const detail = (["ours", "c"] as const)
    .map((key) => formatDuration(median(rounds.map((round) => round[key])) / repeat))
    .join(" against ");
  bench.figure({
    name: `${name}, against a C host`,
    value: median(rounds.map(({ c, ours }) => ours / c)),
    unit: "×",
    atMost,
    detail,
  });
}

export default async function run(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "scoria-bench-"));
  try {
    const built = spawnSync("cc", ["-O2", C_SOURCE, "-o", join(folder, "host"), "-lvulkan"]);
    if (built.status !== 0) return bench.skip("the C host needs cc and Vulkan's headers (libvulkan-dev)");
    const { bytes } = await assembleWat('(module (func (export "main")))');
    writeFileSync(join(folder, "empty.spv"), compile(bytes, {}).spirv);
    await bench.eachDevice(({ api }, { index }) =>
      withSession({ device: index }, async (session) => {
        const races: Race[] = [
          {
            name: "An empty dispatch, submit to fence",
            atMost: 1.3,
            repeat: 1,
            turns: 500,
            submit: (commands) => session.submit(commands),
          },
          { name: "The same, asked of the device process", repeat: 1, turns: 50, submit: api.submit },
          {
            name: "An empty step repeated 1,000 times, asked of the device process",
            atMost: 1.3,
            repeat: 1000,
            turns: 1,
            submit: api.submit,
          },
        ];
        for (const race of races) await runRace(bench, session, bytes, folder, race);
      }),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

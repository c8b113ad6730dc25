import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { compile } from "../../src/compiler/compile.ts";
import type { DeviceClient } from "../../src/main/device/client.ts";
import type { DeviceSession } from "../../src/main/device/session.ts";
import { median } from "../../src/main/profile/statistics.ts";
import { assembleWat } from "../../src/main/toolchain/wat/assemble.ts";
import { findSwiftShader } from "../../src/native/swiftshader.ts";
import type { Command } from "../../src/protocol/device-api.ts";
import { formatDuration } from "../../src/protocol/format.ts";
import type { Bench } from "../harness/bench.ts";
import { withSession } from "../host/session.ts";

const ROUNDS = 40;
const TURNS = 300;
const C_SOURCE = fileURLToPath(new URL("../host/empty-dispatch.c", import.meta.url));

async function medianNs(call: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    const start = performance.now();
    const result = call();
    if (result instanceof Promise) await result;
    times.push((performance.now() - start) * 1e6);
  }
  return median(times);
}

async function compare(
  bench: Bench,
  session: DeviceSession,
  client: DeviceClient,
  bytes: Uint8Array,
  folder: string,
): Promise<void> {
  const kernel = compile(bytes, {
    target: session.target(),
    args: [],
    launch: { threads: [64, 1, 1], buffers: {} },
  });
  const commands: Command[] = [{ kind: "dispatch", dispatch: { kernel } }];
  const { name, borrowedFrom } = session.describe();
  const host = spawn(
    join(folder, "host"),
    [join(folder, "empty.spv"), name, `${session.context.device.family.index}`],
    {
      env: { ...process.env, ...(borrowedFrom && { VK_ICD_FILENAMES: findSwiftShader()?.manifest }) },
      stdio: ["pipe", "pipe", "ignore"],
    },
  );
  host.stdin.on("error", () => {});
  const lines = createInterface(host.stdout)[Symbol.asyncIterator]();
  const rounds: { c: number; ours: number; remote: number }[] = [];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      host.stdin.write(`${TURNS}\n`);
      const c = Number((await lines.next()).value);
      if (!(c > 0)) throw new Error("the C host could not open the device");
      rounds.push({
        c,
        ours: await medianNs(() => session.submit(commands)),
        remote: await medianNs(() => client.api.submit(commands)),
      });
    }
  } finally {
    host.kill();
  }
  const time = (key: "c" | "ours" | "remote"): string =>
    formatDuration(median(rounds.map((round) => round[key])));
  const ratio = (key: "ours" | "remote"): number => median(rounds.map((round) => round[key] / round.c));
  bench.figure({
    name: "Empty dispatch against a C host",
    value: ratio("ours"),
    unit: "×",
    atMost: 1.3,
    detail: `${time("ours")} against ${time("c")}`,
  });
  bench.figure({
    name: "The same with a message to the device process each time",
    value: ratio("remote"),
    unit: "×",
    detail: time("remote"),
  });
}

export default async function run(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "scoria-bench-"));
  try {
    const built = spawnSync("cc", ["-O2", C_SOURCE, "-o", join(folder, "host"), "-lvulkan"]);
    if (built.status !== 0) return bench.skip("the C host needs cc and Vulkan's headers (libvulkan-dev)");
    const { bytes } = await assembleWat('(module (func (export "main")))');
    writeFileSync(join(folder, "empty.spv"), compile(bytes, {}).spirv);
    await bench.eachDevice((client, { index }) =>
      withSession({ device: index }, (session) => compare(bench, session, client, bytes, folder)),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

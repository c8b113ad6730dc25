import type { DeviceSession } from "../../src/main/device/session.ts";
import { copyMemory } from "../../src/native/host-memory.ts";
import { formatRate } from "../../src/protocol/format.ts";
import type { Bench } from "../harness/bench.ts";
import { timeInterleaved } from "../harness/timing.ts";
import { withSession } from "../host/session.ts";

const BYTES = 256 * 2 ** 20;
const ROUNDS = 7;

async function measure(
  bench: Bench,
  session: DeviceSession,
  suffix: string,
  atLeast?: number,
): Promise<void> {
  const source = new Uint8Array(new Uint32Array(BYTES / 4).map((_, index) => index).buffer);
  const target = new Uint8Array(BYTES);
  session.createBuffer({ name: "data", byteLength: BYTES, bytes: source });
  session.buffers.read("data", 0, target);
  if (Buffer.compare(source, target) !== 0) throw new Error("what was read back is not what was uploaded");
  const transfers = {
    Upload: (): void => session.writeBuffer("data", 0, source),
    Readback: (): void => session.buffers.read("data", 0, target),
  };
  for (const [name, transfer] of Object.entries(transfers)) {
    const { mediansMs, ratio } = await timeInterleaved(
      [transfer, () => copyMemory(target, source, BYTES)],
      ROUNDS,
    );
    const detail = mediansMs.map((ms) => formatRate((BYTES * 1000) / ms, "B")).join(" against ");
    bench.figure({
      name: `${name} of 256 MiB${suffix} against memcpy`,
      value: 100 * ratio,
      unit: "%",
      atLeast,
      detail,
    });
  }
}

export default async function run(bench: Bench): Promise<void> {
  await bench.eachDevice(async (_, { index: device }) => {
    await withSession({ device }, (session) => measure(bench, session, "", 70));
    await withSession({ device, force: { staging: true } }, (session) =>
      measure(bench, session, " through the staging ring"),
    );
  });
}

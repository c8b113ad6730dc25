import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { PROCESS_FILES } from "../../src/main/base/locations.ts";
import { SCORIA } from "../../test/support/command.ts";
import { Folder } from "../../test/support/folder.ts";
import type { Bench } from "../harness/bench.ts";
import { timeInterleaved } from "../harness/timing.ts";

const ROUNDS = 15;

/** Node then takes about half as long again to start, which lowers the ratio. */
const CAVEAT = process.env.NODE_EXTRA_CA_CERTS ? ", with NODE_EXTRA_CA_CERTS set" : "";

/** The whole process of a second `scoria run` of the kernel that `scoria new` writes. */
export default async function run(bench: Bench): Promise<void> {
  if (!existsSync(PROCESS_FILES)) return bench.skip("run npm run build first");
  const folder = new Folder();
  const env = { ...process.env, SCORIA_CACHE: folder.path("cache") };
  const node = (...parameters: string[]): unknown =>
    execFileSync(process.execPath, parameters, { cwd: folder.root, env });
  try {
    node(SCORIA, "new", "tiny.wat");
    await bench.eachDevice(async (_, { index }) => {
      const { mediansMs, ratio } = await timeInterleaved(
        [
          (): unknown => node("-e", "0"),
          (): unknown => node(SCORIA, "run", "tiny.scoria.json", `--device=${index}`),
        ],
        ROUNDS,
      );
      const detail = `${mediansMs[1]!.toFixed(0)} and ${mediansMs[0]!.toFixed(0)} ms${CAVEAT}`;
      bench.figure({
        name: "A tiny scoria run against node -e 0",
        value: ratio,
        unit: "×",
        atMost: 3,
        detail,
      });
    });
  } finally {
    folder.remove();
  }
}

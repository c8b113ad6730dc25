import { setTimeout as sleep } from "node:timers/promises";
import { buildFaultyDriver, setFault, writeHangs } from "../../test/main/engine/faults.ts";
import { documentIn } from "../../test/main/engine/kernels.ts";
import { Client } from "../../test/support/client.ts";
import { MANIFESTS } from "../../test/support/drivers.ts";
import { Folder } from "../../test/support/folder.ts";
import { startServer } from "../../test/support/server.ts";
import type { Bench } from "../harness/bench.ts";

/** From Stop in each kind of hang until another run has finished. It uses SwiftShader: a hung GPU freezes a desktop. */
export default async function run(bench: Bench): Promise<void> {
  if (process.platform !== "linux" || !MANIFESTS.swiftshader)
    return bench.skip("it needs Linux and SwiftShader");
  const folder = new Folder();
  const env = buildFaultyDriver(folder, MANIFESTS.swiftshader);
  const server = await startServer({ folder: folder.root, state: folder.path(".state"), env });
  try {
    const client = await Client.connect(server.url);
    for (const { name, stage, document, options, fault } of writeHangs(folder)) {
      setFault(folder, fault);
      const reached = client.reaches(stage);
      const outcome = client.api.run(document, options).catch((error) => error.failure);
      await Promise.race([reached, outcome]);
      await sleep(500);

      setFault(folder);
      const start = performance.now();
      await client.api.stop();
      if ((await outcome) !== "cancelled") throw new Error(`the ${name} did not hang`);
      await client.api.run(documentIn(folder, { steps: [] }));
      const value = performance.now() - start;
      bench.figure({ name: `Stop a hung ${name}, and run again`, value, unit: "ms", atMost: 2000 });
    }
  } finally {
    await server.stop();
    folder.remove();
  }
}

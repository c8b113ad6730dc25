// Work that is too long for one submission, and buffers that are too large for the device's own memory.
import { afterAll, describe, expect, it } from "vitest";
import { describeUnfairness } from "../../../src/charts/wording.ts";
import { createProfileApi } from "../../../src/main/api/profile-api.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import { openExperiment } from "../../../src/main/engine/open-experiment.ts";
import { runOpenExperiment } from "../../../src/main/engine/run/run-experiment.ts";
import { MANIFESTS } from "../../support/drivers.ts";
import { Folder } from "../../support/folder.ts";
import { QUICK, useStateFolder } from "../profile/support.ts";
import { buildFaultyDriver, setFault } from "./faults.ts";
import { adding, documentIn, writeKernels } from "./kernels.ts";

useStateFolder();
const folder = new Folder();
afterAll(() => folder.remove());

describe.skipIf(!MANIFESTS.swiftshader)("on a slow device with 64 MiB of its own", () => {
  let opened;
  function engine() {
    writeKernels(folder);
    setFault(folder, "small");
    return (opened ??= new Engine({ env: buildFaultyDriver(folder, MANIFESTS.swiftshader) }));
  }
  afterAll(() => opened?.dispose());
  const mebibytes = (count) => ({ type: "i32", length: count * 2 ** 18 });
  const run = (fields, options) =>
    engine().takeTurn(
      (job) => runOpenExperiment(job, openExperiment(documentIn(folder, fields)), {}),
      options,
    );
  const spilled = ({ diagnostics }) =>
    diagnostics.map(({ severity, message }) => `${severity} ${/"(.*)" did not fit/.exec(message)?.[1]}`);

  it("warns of a buffer that spills, and not of one that only replaces another", async () => {
    const steps = [adding(1)];
    expect(spilled(await run({ buffers: { x: mebibytes(40), y: mebibytes(40) }, steps }))).toEqual([
      "warning y",
    ]);
    expect(spilled(await run({ buffers: { x: mebibytes(41) }, steps }))).toEqual([]);
    expect(spilled(await run({ steps }))).toEqual([]);
  });

  it("gives no verdict on a race of which one side has spilled", async () => {
    const document = documentIn(folder, {
      buffers: { x: { type: "i32", length: 4 }, y: mebibytes(40) },
      steps: [adding(1)],
    });
    const race = await createProfileApi(engine(), {}, () => {}).race(document, {}, { budget: QUICK });
    expect([race.comparison.verdict, race.base.caveat, race.challenger.caveat]).toEqual([
      "unclear",
      undefined,
      "spilled",
    ]);
    expect(describeUnfairness(race)).toContain(`"y" was in the host's for a copy alone`);
  });

  it("tells of a single dispatch's progress", async () => {
    folder.write(
      "count.wat",
      `(func (export "count") (param $left i32) (result i32) (local $sum i32)
        (loop $again (local.set $sum (i32.add (i32.mul (local.get $sum) (local.get $sum)) (local.get $left)))
          (br_if $again (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
        (local.get $sum))`,
    );
    // It would take many minutes, and is stopped once it has moved twice.
    const step = { kernel: "count.wat", threads: [2 ** 21], args: [100_000], result: "x" };
    const [controller, fractions] = [new AbortController(), []];
    const onProgress = ({ stage, fraction }) =>
      stage === "dispatch" && fraction > 0 && fractions.push(fraction) === 2 && controller.abort();
    const running = run(
      { buffers: { x: mebibytes(8) }, steps: [step] },
      { signal: controller.signal, onProgress },
    );
    await expect(running).rejects.toThrow();
    expect([fractions[0] < fractions[1], fractions[1] < 1]).toEqual([true, true]);
  });
});

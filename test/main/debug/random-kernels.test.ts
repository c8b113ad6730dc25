import { afterEach, expect, test, vi } from "vitest";
import { print } from "../../../scripts/differential/code.ts";
import { Random } from "../../../scripts/differential/random.ts";
import { makeTrial } from "../../../scripts/differential/trial.ts";
import { Session } from "../../../src/main/debug/session.ts";
import { Cpu } from "../../../src/main/reference/cpu.ts";
import { assembleWat } from "../../../src/main/toolchain/wat/assemble.ts";
import { disassembleWasm } from "../../../src/main/toolchain/wat/disassemble.ts";
import { launchOf, withBarriers } from "../reference/random-kernels.ts";

const modules = Number(process.env.SCORIA_RANDOM_MODULES ?? 10);
const MOVES = 20;
const cpu = new Cpu();
afterEach(() => vi.restoreAllMocks());

async function stepThrough(seed: number, edit: (text: string) => string) {
  const trial = makeTrial(seed);
  const { buffers, options } = launchOf(trial);
  const { bytes } = await assembleWat(edit(print(trial.program.code)));
  // The text has an instruction on each line, so each is a step.
  const code = { bytes, language: "wat", lines: (await disassembleWasm(bytes)).lines, inputs: [] };
  const invocation = Math.min(trial.rows.length, 3) - 1;
  const launch = { ...options.launch, threads: [invocation + 1, 1, 1] };
  const kernel = { options: { ...options, launch, workgroup: [4, 1, 1] }, args: [], subgroupSize: 4 };
  const types = Object.fromEntries(Object.keys(buffers).map((name) => [name, "u8"]));
  const session = new Session({ optimised: code, debugged: code, kernel, buffers, types }, "nan", () => {});
  session.resume({ invocation, afterEarlier: true, time: 0 });
  const { stepper } = session;
  const { launch: running } = stepper.replay.machine;
  const state = ({ reason: _, ...stop }) =>
    JSON.stringify([
      stop,
      Object.values(running.changedBuffers()).map((each) => Buffer.from(each).toString("hex")),
    ]);

  const note = `seed ${seed}`;
  const forward = [state(stepper.restart())];
  while (forward.length < MOVES && stepper.replay.event !== "end")
    forward.push(state(stepper.move({ kind: "into" })));
  const backward = forward.slice(1).map(() => state(stepper.move({ kind: "into", reverse: true })));
  expect(backward.reverse(), note).toEqual(forward.slice(0, -1));

  const end = stepper.move({ kind: "end" });
  const last = [state(end)];
  while (last.length < MOVES && stepper.replay.time > stepper.replay.trace.state.firstStop)
    last.push(state(stepper.move({ kind: "into", reverse: true })));
  expect(
    last.slice(1).map(() => state(stepper.move({ kind: "into" }))),
    note,
  ).toEqual(last.slice(0, -1).reverse());

  // It is the last invocation, so unless it traps at a barrier before the others, they have all ended.
  const plain = cpu.run({ kernel: { ...kernel, bytes }, buffers, mode: "plain" });
  const ownTraps = plain.traps.reduce((sum, { count }) => sum + count, 0);
  const isComparable =
    !stepper.replay.traced.program.waits ||
    running.runner
      .save()
      .slice(0, invocation)
      .every(({ status }) => status !== "waiting" && status !== "ready");
  if (isComparable) expect(running.changedBuffers(), note).toEqual(plain.buffers);
  if (ownTraps === 0) expect(end.reason, note).toBe("finished");
  session.close();
  return isComparable;
}

test("stepping forward and back restores every value, and the last state is a plain run's", async () => {
  for (let seed = 0; seed < modules; seed++) expect(await stepThrough(seed, (text) => text)).toBe(true);
});

test("so it does across random barriers, from checkpoints", async () => {
  // A clock that races makes the replay keep a checkpoint at each barrier.
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += 5));
  let compared = 0;
  for (let seed = 0; seed < modules; seed++)
    compared += Number(await stepThrough(seed, (text) => withBarriers(text, new Random(seed))));
  expect(compared).toBeGreaterThan(modules / 4);
});

import { expect, test } from "vitest";
import { assemble } from "../../scripts/conformance/wat.ts";
import { print } from "../../scripts/differential/code.ts";
import { findDifference } from "../../scripts/differential/compare.ts";
import { shrink } from "../../scripts/differential/shrink.ts";
import { makeTrial } from "../../scripts/differential/trial.ts";
import { validateSpirv } from "../../scripts/differential/validator.ts";
import { compile } from "../../src/compiler/compile.ts";
import { describeEachDriver } from "../support/each-driver.ts";

const MODULES_PER_DRIVER = 150;
const FORCED_MODULES_PER_DRIVER = 10;

describeEachDriver("random modules", (session, driver) => {
  const turn = driver.name === "lavapipe" ? 0 : 1;
  const seeds = Array.from({ length: MODULES_PER_DRIVER }, (_, index) => 2 * index + turn);

  // To see a failing module, shrunk: npm run differential -- --seed N
  test.each(seeds)("seed %i agrees with Node", async (seed) => {
    expect(await findDifference(session(), makeTrial(seed))).toBeUndefined();
  });

  const forced = ["interpreter", "profile", "sharing", "pauses", "together"].flatMap((force) =>
    seeds.slice(0, FORCED_MODULES_PER_DRIVER).map((seed) => [seed, force]),
  );
  const coarsened = seeds.slice(0, 15).map((seed, index) => [seed, `coarsen${[2, 3, 4][index % 3]}`]);
  test.each([...forced, ...coarsened])(
    "seed %i agrees with Node when forced to use: %s",
    async (seed, force) => {
      expect(await findDifference(session(), makeTrial(seed, force))).toBeUndefined();
    },
  );

  test("a wrong bit is noticed", async () => {
    const faulty = Object.create(session());
    faulty.readBuffer = (name) =>
      session()
        .readBuffer(name)
        .map((byte, index) => (name === "result1" && index === 4 ? byte ^ 1 : byte));
    expect(await findDifference(faulty, makeTrial(0))).toMatchObject({
      kind: "result",
      detail: expect.stringMatching(/^invocation 1 /),
    });
  });
});

test("invalid SPIR-V is noticed", async () => {
  const { spirv } = compile(assemble(`(module (func (export "main")))`));
  const verdicts = await Promise.all([spirv.slice(0, -1), spirv].map(validateSpirv));
  expect(verdicts).toEqual([expect.stringContaining("OpFunctionEnd"), undefined]);
});

test("the shrinker keeps the fault and little else", async () => {
  const hasFault = (code) => print(code).includes("br_table");
  const { code } = Array.from({ length: 20 }, (_, seed) => makeTrial(seed).program)
    .filter((program) => hasFault(program.code))
    .reduce((a, b) => (print(a.code).length > print(b.code).length ? a : b));
  const small = await shrink(code, async (candidate) => hasFault(candidate));
  const instructions = (each) => print(each).split("(").length;
  expect(hasFault(small)).toBe(true);
  expect(instructions(small)).toBeLessThan(instructions(code) / 2);
});

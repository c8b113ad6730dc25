import { expect, test } from "vitest";
import { validateSpirv } from "../../../scripts/differential/validator.ts";
import { OPERATORS } from "../../../scripts/differential/generator/operators.ts";
import { randomBits } from "../../../scripts/differential/values.ts";
import { PORTABLE_TARGET } from "../../../src/compiler/base/target.ts";
import { describeEachDriver } from "../../support/each-driver.ts";
import { compareWithNode, finiteBits, groupsOf, ordinaryBits, ROUNDINGS } from "./compare-with-node.ts";

async function check(device, group, options, draw) {
  const { spirv } = await compareWithNode(device, group, options, draw);
  expect(await validateSpirv(spirv)).toBeUndefined();
}

describeEachDriver("every instruction", (session, driver) => {
  test.each(groupsOf(OPERATORS))("exact: %s", (_, group) =>
    check(session(), group, { floats: "exact", target: session().target() }, randomBits),
  );

  const onFloats = OPERATORS.filter(({ name }) => /f32|f64/.test(name) && !/lane|splat/.test(name));
  // Where the device has no f64, `device` does it just as `exact` does.
  const differing = onFloats.filter(({ name }) => driver.name === "lavapipe" || !name.includes("f64"));
  test.each(groupsOf(differing))("device: %s", (_, group) =>
    check(session(), group, { floats: "device", target: session().target() }, ordinaryBits),
  );

  const mended = onFloats.filter(({ name }) =>
    /^f32.*(min|max|convert|ceil|floor|trunc|nearest)|sat_f32/.test(name),
  );
  test.each(groupsOf(mended))("device, with nothing promised: %s", (_, group) =>
    check(session(), group, { floats: "device", target: PORTABLE_TARGET }, ordinaryBits),
  );

  test.each(groupsOf(ROUNDINGS))("fast: %s", (_, group) =>
    check(session(), group, { floats: "fast", target: session().target() }, finiteBits),
  );
});

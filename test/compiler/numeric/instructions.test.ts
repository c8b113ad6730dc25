import { expect, test } from "vitest";
import { formatBits } from "../../../scripts/conformance/bits.ts";
import { compileMapping, runMapping } from "../../../scripts/conformance/mapped-kernel.ts";
import { callInNode } from "../../../scripts/conformance/node-call.ts";
import { assemble } from "../../../scripts/conformance/wat.ts";
import { print } from "../../../scripts/differential/code.ts";
import { validateSpirv } from "../../../scripts/differential/compare.ts";
import {
  applyOperator,
  OPERATORS,
  QUIETING_FUNCTIONS,
} from "../../../scripts/differential/generator/operators.ts";
import { Random } from "../../../scripts/differential/random.ts";
import { randomBits } from "../../../scripts/differential/values.ts";
import { F32, F64 } from "../../../src/compiler/numeric/scalar/float-format.ts";
import { PORTABLE_TARGET } from "../../../src/compiler/base/target.ts";
import { describeEachDriver } from "../../support/each-driver.ts";

const ROWS = 256;
const PER_SHADER = 10;
const MAY_TRAP = /^i\d\d\.(div|rem|trunc_f)/;
const INEXACT = /\.(div|sqrt)$/;

/** No sum or product of these is subnormal. Those in the first list also have exact quotients and roots. */
const SQUARES = [0, 0.25, 1, 4, 2 ** 32, Infinity, NaN];
const EDGES = [
  ...SQUARES,
  0.3,
  0.5,
  1.5,
  2.5,
  2 ** 23 + 1,
  2 ** 31 - 128,
  2 ** 31,
  2 ** 31 + 1,
  2 ** 52 + 1,
  2 ** 63,
  2 ** 64,
];

/** Instructions of one shape and signature share a shader, unless one's trap would hide the others' results. */
function groupsOf(operators) {
  const groups = [];
  const keyOf = ({ name, type }) =>
    MAY_TRAP.test(name) ? name : [floatInputOf(name), INEXACT.test(name), type.params].join();
  for (const operator of operators) {
    const group = groups.find((each) => each.length < PER_SHADER && keyOf(each[0]) === keyOf(operator));
    if (group) group.push(operator);
    else groups.push([operator]);
  }
  return groups.map((group) => [group.map(({ name }) => name).join(" "), group]);
}

/** The format of the floats that an instruction reads. */
function floatInputOf(name) {
  return /convert|reinterpret_i/.test(name) ? undefined : name.match(/f32|f64/g)?.at(-1);
}

function ordinaryBits(random, type, name) {
  const format = { f32: F32, f64: F64 }[floatInputOf(name)];
  if (!format) return randomBits(random, type);
  const draw = () =>
    format.bitsOf(random.pick(INEXACT.test(name) ? SQUARES : EDGES)) ^
    (random.chance(0.5) ? format.sign : 0n);
  const width = format === F32 ? 32 : 64;
  return type === "v128"
    ? random.list(128 / width, draw).reduce((bits, lane) => (bits << BigInt(width)) | lane)
    : draw();
}

async function compareWithNode(device, group, options, draw) {
  const random = new Random(7);
  const { params } = group[0].type;
  const type = { params, results: group.map((operator) => operator.type.results[0]) };
  const operands = params.map((_, index) => `(local.get ${index})`);
  const bytes = assemble(`${print(QUIETING_FUNCTIONS)}
    (func (export "main") (param ${params.join(" ")}) (result ${type.results.join(" ")})
      ${print(group.map((operator) => applyOperator(random, operator, operands)))})`);
  const rows = random.list(ROWS, () => params.map((param) => draw(random, param, group[0].name)));
  const mapping = { bytes, type, threads: ROWS };
  const kernel = compileMapping(mapping, options);
  expect(await validateSpirv(kernel.spirv)).toBeUndefined();
  const { results, report } = await runMapping(device, mapping, kernel, rows);

  const { main } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  const outcomes = rows.map((row) => callInNode(main, type, row));
  const describe = (row, values) => `${formatBits(rows[row])} gives ${formatBits(values)}`;
  expect(results.map((values, row) => describe(row, values))).toEqual(
    outcomes.map(({ results: values = [0n] }, row) => describe(row, values)),
  );
  expect(report.traps.reduce((sum, { count }) => sum + count, 0)).toBe(
    outcomes.filter(({ traps }) => traps).length,
  );
}

describeEachDriver("every instruction", (session, driver) => {
  test.each(groupsOf(OPERATORS))("exact: %s", (_, group) =>
    compareWithNode(session(), group, { floats: "exact", target: session().target() }, randomBits),
  );

  const onFloats = OPERATORS.filter(({ name }) => /f32|f64/.test(name) && !/lane|splat/.test(name));
  // Where the device has no f64, `device` does it just as `exact` does.
  const differing = onFloats.filter(({ name }) => driver.name === "lavapipe" || !name.includes("f64"));
  test.each(groupsOf(differing))("device: %s", (_, group) =>
    compareWithNode(session(), group, { floats: "device", target: session().target() }, ordinaryBits),
  );

  const mended = onFloats.filter(({ name }) =>
    /^f32.*(min|max|convert|ceil|floor|trunc|nearest)|sat_f32/.test(name),
  );
  test.each(groupsOf(mended))("device, with nothing promised: %s", (_, group) =>
    compareWithNode(session(), group, { floats: "device", target: PORTABLE_TARGET }, ordinaryBits),
  );
});

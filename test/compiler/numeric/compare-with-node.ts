// Runs numeric instructions on a device and in Node, and expects the same bits from both.
import { expect } from "vitest";
import { formatBits } from "../../../scripts/conformance/bits.ts";
import { compileMapping, runMapping } from "../../../scripts/conformance/mapped-kernel.ts";
import { callInNode } from "../../../scripts/conformance/node-call.ts";
import { assemble } from "../../../scripts/conformance/wat.ts";
import { print } from "../../../scripts/differential/code.ts";
import {
  applyOperator,
  OPERATORS,
  QUIETING_FUNCTIONS,
} from "../../../scripts/differential/generator/operators.ts";
import { Random } from "../../../scripts/differential/random.ts";
import { randomBits } from "../../../scripts/differential/values.ts";
import { F32, F64 } from "../../../src/compiler/numeric/scalar/float-format.ts";

export const ROUNDINGS = OPERATORS.filter(({ name }) => /\.(ceil|floor|trunc|nearest)$/.test(name));

const ROWS = 512;
const MAY_TRAP = /^i\d\d\.(div|rem|trunc_f)/;
const INEXACT = /\.(div|sqrt)$/;

/** No sum or product of these is subnormal. Those in the first list also have exact quotients and roots. */
const SQUARES = [0, 0.25, 1, 4, 2 ** 32, Infinity, NaN];
// prettier-ignore
const EDGES = [
  ...SQUARES, 0.3, 0.5, 1.5, 2.5, 3.5,
  // The neighbours of one half, in f32 and in f64.
  0.5 - 2 ** -25, 0.5 + 2 ** -24, 0.5 - 2 ** -54, 0.5 + 2 ** -53,
  // Fractions run out at 2^23 in f32 and at 2^52 in f64.
  2 ** 23 - 1.5, 2 ** 23 - 0.5, 2 ** 23 + 1, 2 ** 24 + 0.75, 2 ** 24 + 2, 2 ** 52 - 1.5, 2 ** 52 - 0.5, 2 ** 52 + 1,
  // The ends of the integer types.
  2 ** 31 - 128, 2 ** 31 - 0.5, 2 ** 31, 2 ** 31 + 0.5, 2 ** 31 + 1, 2 ** 32 - 256, 2 ** 32 - 0.5,
  2 ** 63 - 1024, 2 ** 63, 2 ** 63 + 2048, 2 ** 64 - 2048, 2 ** 64,
];

/** Instructions of one shape and signature share a shader, unless one's trap would hide the others' results. */
export function groupsOf(operators, perShader = 10) {
  const groups = [];
  const keyOf = ({ name, type }) =>
    MAY_TRAP.test(name) ? name : [floatInputOf(name), INEXACT.test(name), type.params].join();
  for (const operator of operators) {
    const group = groups.find((each) => each.length < perShader && keyOf(each[0]) === keyOf(operator));
    if (group) group.push(operator);
    else groups.push([operator]);
  }
  return groups.map((group) => [group.map(({ name }) => name).join(" "), group]);
}

/** The format of the floats that an instruction reads. */
function floatInputOf(name) {
  return /convert|reinterpret_i/.test(name) ? undefined : name.match(/f32|f64/g)?.at(-1);
}

/** Any float from 2^-30 to 2^70, so that no sum or product of two is subnormal. */
function moderateBits(random, format) {
  for (;;) {
    const magnitude = randomBits(random, format.name) & ~format.sign;
    if (magnitude >= format.bitsOf(2 ** -30) && magnitude <= format.bitsOf(2 ** 70)) return magnitude;
  }
}

function drawFloats(random, type, name, edges) {
  const format = { f32: F32, f64: F64 }[floatInputOf(name)];
  if (!format) return randomBits(random, type);
  const magnitude = () => {
    if (INEXACT.test(name)) return format.bitsOf(random.pick(SQUARES));
    return random.chance(0.7) ? format.bitsOf(random.pick(edges)) : moderateBits(random, format);
  };
  const draw = () => magnitude() ^ (random.chance(0.5) ? format.sign : 0n);
  const width = format === F32 ? 32 : 64;
  return type === "v128"
    ? random.list(128 / width, draw).reduce((bits, lane) => (bits << BigInt(width)) | lane)
    : draw();
}

/** An operand for which `device` must give WebAssembly's result on the CPU drivers. */
export function ordinaryBits(random, type, name) {
  return drawFloats(random, type, name, EDGES);
}

/** The same without infinity and NaN, which `fast` makes no promise for. */
export function finiteBits(random, type, name) {
  return drawFloats(random, type, name, EDGES.filter(Number.isFinite));
}

/** `fast` does not promise the sign of a zero. */
function withPositiveZeros(bits, name) {
  const { sign } = name.startsWith("f32") ? F32 : F64;
  const laneSize = sign * 2n;
  if (bits === 0n) return bits;
  const lane = bits % laneSize;
  return withPositiveZeros(bits / laneSize, name) * laneSize + (lane === sign ? 0n : lane);
}

export async function compareWithNode(device, group, options, draw) {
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
  const { results, report } = await runMapping(device, mapping, kernel, rows);

  const { main } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  const outcomes = rows.map((row) => callInNode(main, type, row));
  const promised = (bits) => (options.floats === "fast" ? withPositiveZeros(bits, group[0].name) : bits);
  const describe = (row, values) => `${formatBits(rows[row])} gives ${formatBits(values.map(promised))}`;
  expect(results.map((values, row) => describe(row, values))).toEqual(
    outcomes.map(({ results: values = [0n] }, row) => describe(row, values)),
  );
  expect(report.traps.reduce((sum, { count }) => sum + count, 0)).toBe(
    outcomes.filter(({ traps }) => traps).length,
  );
  return kernel;
}

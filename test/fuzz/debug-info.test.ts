import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { partsOf } from "../../src/common/data-type.ts";
import { CompileError } from "../../src/compiler/base/errors.ts";
import { Random } from "../../src/experiment/data/random.ts";
import { dwarfInfo } from "../../src/main/toolchain/debug-info/debug-info.ts";
import { ReadBudget, sectionsByName } from "../../src/main/toolchain/debug-info/dwarf/reader.ts";
import { evaluateLocation, readLocations } from "../../src/main/toolchain/debug-info/dwarf/locations.ts";
import { readScopes } from "../../src/main/toolchain/debug-info/dwarf/scopes.ts";
import { TypeReader } from "../../src/main/toolchain/debug-info/dwarf/types.ts";
import { readUnits } from "../../src/main/toolchain/debug-info/dwarf/units.ts";
import { sourceMapLines } from "../../src/main/toolchain/debug-info/source-map.ts";
import { sectionsOf, withoutDebugSections } from "../../src/main/toolchain/base/module-sections.ts";
import { LINE_ROW_WIDTH } from "../../src/protocol/source.ts";
import { buildWithDwarf } from "../main/toolchain/debug-samples.ts";
import { Folder } from "../support/folder.ts";

const inputs = Number(process.env.SCORIA_FUZZ_INPUTS ?? 500);
const folder = new Folder();
afterAll(() => folder.remove());

const modules = [
  readFileSync(await buildWithDwarf(folder, 4)),
  readFileSync(await buildWithDwarf(folder, 5)),
];
const random = new Random(1);
const below = (limit) => random.word() % limit;
const pick = (items) => items[below(items.length)];
const find = (name) => (name.includes("headers") ? undefined : name);

/** Each input must give a table that lookups can trust, or be refused. Both must happen. */
function fuzz(readTable, moduleBytes) {
  let refused = 0;
  for (let input = 0; input < inputs; input++) {
    let table;
    try {
      table = readTable();
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      refused++;
      continue;
    }
    const { rows, files } = table;
    for (let row = 0; row < rows.length; row += LINE_ROW_WIDTH) {
      const [offset, file, line] = rows.subarray(row);
      const sound =
        offset <= moduleBytes &&
        offset > (rows[row - LINE_ROW_WIDTH] ?? -1) &&
        (line === 0 || typeof files[file] === "string");
      if (!sound)
        throw new Error(`input ${input} gave a bad row: ${rows.subarray(row, row + LINE_ROW_WIDTH)}`);
    }
  }
  expect(refused).toBeGreaterThan(inputs / 20);
  expect(refused).toBeLessThan(inputs * 0.95);
}

/** Whatever was read must be finite, with each part inside its whole. */
function checkType(type, depth = 0) {
  const fits = (type.members ?? []).every(
    (member) => member.offset >= 0 && (member.bits || member.offset + member.type.bytes <= type.bytes),
  );
  if (depth > 64 || !fits || !(type.bytes >= (type.count ?? 0) * (type.stride ?? 0)))
    throw new Error(`the type ${type.name} is unsound`);
  for (const part of partsOf(type)) checkType(part, depth + 1);
}

function checkEveryType(bytes) {
  const types = new TypeReader();
  for (const { entries } of readUnits(sectionsByName(bytes, sectionsOf(bytes)), new ReadBudget(bytes.length)))
    for (const entry of entries) checkType(types.typeOf(entry));
}

/** Any variable's place must come out as pieces, whatever the program's state. */
function checkEveryVariable(bytes) {
  const anything = () => pick([undefined, 0n, 7n, 2n ** 32n - 1n, 2n ** 127n]);
  const machine = {
    frameBase: anything,
    local: anything,
    global: anything,
    load: anything,
    relocate: (address) => address,
  };
  const variablesOf = ({ variables, inner }) => [...variables, ...inner.flatMap(variablesOf)];
  const { functions, globals } = readScopes(bytes, sectionsOf(bytes), find, () => true);
  const variables = [...globals, ...functions.flatMap(variablesOf)];
  for (const { name, type, locations } of variables) {
    checkType(type);
    const pieces = locations.flatMap(({ operations }) => evaluateLocation(operations, machine));
    if (pieces.some(({ address = 0 }) => address !== address >>> 0))
      throw new Error(`${name} has a bad address`);
  }
  return variables;
}

test("the samples have variables for the fuzzer to damage", () => {
  for (const bytes of modules)
    expect(checkEveryVariable(bytes).map(({ name }) => name)).toEqual(
      expect.arrayContaining(["i", "values", "b", "node"]),
    );
});

test("any bytes are a location expression, if only one that says nothing", () => {
  const [unit] = readUnits(sectionsByName(modules[1], sectionsOf(modules[1])), new ReadBudget(Infinity));
  const codes = [
    0x03, 0x06, 0x0f, 0x10, 0x11, 0x15, 0x16, 0x1e, 0x23, 0x24, 0x26, 0x31, 0x91, 0x93, 0x94, 0x9e, 0x9f,
    0xa1, 0xed,
  ];
  const machine = {
    frameBase: () => 64n,
    local: () => 5n,
    global: () => undefined,
    load: () => 9n,
    relocate: (address) => address,
  };
  const evaluate = (bytes) =>
    evaluateLocation(
      readLocations(unit, { kind: "block", bytes: Uint8Array.from(bytes) }, new ReadBudget(Infinity))[0]
        .operations,
      machine,
    );
  expect(evaluate([0x91, 0x7c, 0x93, 4, 0x93, 4, 0xed, 0, 1, 0x23, 2, 0x9f, 0x93, 8])).toEqual([
    { bytes: 4, address: 60 },
    { bytes: 4 },
    { bytes: 8, value: 7n },
  ]);
  for (let input = 0; input < 10 * inputs; input++) {
    const pieces = evaluate(
      Array.from({ length: below(24) }, () => (below(3) ? pick(codes) : pick([0, 1, 4, below(256)]))),
    );
    if (pieces.length === 0 || pieces.some(({ address = 0 }) => address !== address >>> 0))
      throw new Error(`input ${input} gave bad pieces`);
  }
});

test("damaged DWARF is read or refused", () => {
  const targets = modules.map((bytes) => ({
    bytes,
    sections: sectionsOf(bytes).filter(({ customName }) => customName?.startsWith(".debug_")),
  }));
  fuzz(
    () => {
      const { bytes, sections } = pick(targets);
      const damaged = Uint8Array.from(bytes);
      for (let edits = 1 + below(4); edits > 0; edits--) {
        const { start, end } = pick(sections);
        const at = start + below(end - start);
        const until = Math.min(end, at + pick([1, 1, 1, 2, 4, 12]));
        if (below(5) === 0) damaged.copyWithin(start + below(end - start - (until - at) + 1), at, until);
        else damaged.fill(pick([0, 1, 0x7f, 0x80, 0xff, below(48), below(256)]), at, until);
      }
      checkEveryType(damaged);
      checkEveryVariable(damaged);
      return dwarfInfo(damaged, find).lines;
    },
    Math.max(...modules.map(({ length }) => length)),
  );
});

test("a damaged source map is read or refused", () => {
  const module = withoutDebugSections(modules[0]);
  const letters = "AAAACCEGgh+/9z,,,,;!é";
  const odd = [null, 0, -1, "", "x", [], {}, [null], [7], [[[1, 0, -5, 1e30]]], [{ offset: {}, map: {} }]];
  fuzz(() => {
    const mappings = Array.from({ length: below(60) }, () => pick(letters)).join("");
    const map = { version: 3, sources: ["a.ts", "headers/b.ts"], names: [], mappings: `uBAEI,${mappings}` };
    if (below(2)) map[pick([...Object.keys(map), "sourceRoot", "sections"])] = pick(odd);
    const text = JSON.stringify(below(20) ? map : pick(odd));
    return sourceMapLines(below(10) ? text : text.slice(0, below(text.length)), module, find);
  }, module.length);
});

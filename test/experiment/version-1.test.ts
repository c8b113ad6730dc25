import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { parse } from "jsonc-parser";
import { expect, it } from "vitest";
import { experimentJsonSchema } from "../../src/experiment/json-schema.ts";
import { examplePaths } from "../../src/main/engine/files/examples.ts";
import { PACKAGE_ROOT, RESOURCES } from "../../src/main/base/locations.ts";

const FIXTURE = join(PACKAGE_ROOT, "test", "fixtures", "version-1", "everything.scoria.json");
const schema = JSON.parse(readFileSync(join(RESOURCES, "experiment.schema.json"), "utf8"));

it("the built library still runs a version 1 experiment, to the results that it expects", async () => {
  const { runExperiment } = await import(join(PACKAGE_ROOT, "out", "main", "index.js"));
  const { diagnostics, expectations, buffers } = await runExperiment(FIXTURE, { verify: true });
  expect(diagnostics.filter(({ severity }) => severity !== "note")).toEqual([]);
  expect(expectations.map(({ ok }) => ok)).toEqual([true, true, true, true]);
  // A seed is part of the format too.
  expect([...new Uint32Array(buffers.noise.bytes.buffer)]).toEqual([989, 482, 980, 457]);
});

it("the JSON Schema is current (`npm run generate:schema` renews it)", () => {
  expect(schema).toEqual(experimentJsonSchema());
});

it("the JSON Schema accepts the fixture and every example, and refuses an unknown key", async () => {
  const validate = new Ajv({ strict: false }).compile(schema);
  for (const path of [FIXTURE, ...(await examplePaths())]) {
    const experiment = parse(readFileSync(path, "utf8"));
    expect(validate(experiment), path).toBe(true);
    expect(validate({ ...experiment, command: "" })).toBe(false);
  }
});

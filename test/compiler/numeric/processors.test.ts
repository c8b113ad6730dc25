// lavapipe generates different code for each vector width and instruction set, and some of it is wrong.
// Mesa reads these settings once, so each gets a device process of its own.
import { afterAll, afterEach, describe, expect, test } from "vitest";
import { compileMapping, runMapping } from "../../../scripts/conformance/mapped-kernel.ts";
import { assemble } from "../../../scripts/conformance/wat.ts";
import { OPERATORS } from "../../../scripts/differential/generator/operators.ts";
import { F64 } from "../../../src/compiler/numeric/scalar/float-format.ts";
import { DeviceClient } from "../../../src/main/device/client.ts";
import { MANIFESTS } from "../../support/drivers.ts";
import { compareWithNode, finiteBits, groupsOf, ordinaryBits, ROUNDINGS } from "./compare-with-node.ts";

/** The vector width, and the newest x86 extension that lavapipe may see. `avx` hides only AVX-512. */
const PROCESSORS = [
  [128, undefined],
  [256, undefined],
  [512, undefined],
  [256, "avx"],
  [512, "avx"],
  [128, "sse2"],
];

/** The scalar instructions that are more than moves and logic. A driver splits a vector into the same ones. */
const DRIVERS_OWN = OPERATORS.filter(({ name }) =>
  /^f\d\d\.(?!reinterpret)|^i\d\d\.(trunc_sat|mul|div|rem|sh|rot|clz|ctz|popcnt)|^f.*\.(trunc|nearest)$/.test(
    name,
  ),
);

describe.skipIf(!MANIFESTS.lavapipe).each(PROCESSORS)(
  "lavapipe at %i bits, limited to %s",
  (width, limit) => {
    const client = new DeviceClient({
      driver: MANIFESTS.lavapipe,
      validation: true,
      env: {
        LP_NATIVE_VECTOR_WIDTH: String(width),
        GALLIUM_OVERRIDE_CPU_CAPS: limit,
        // The cache could hand back code that was generated under another setting.
        MESA_SHADER_CACHE_DISABLE: "true",
      },
    });
    const device = client.api;
    afterEach(async () => expect(await device.takeValidationMessages()).toEqual([]));
    afterAll(() => client.dispose());

    test("takes the setting", async () => {
      expect((await device.describe()).subgroup.size).toBe(width / 32);
    });

    test("rounds f64 ties to even", async () => {
      const bytes = assemble(`(func (export "main") (param f64) (result f64) (f64.nearest (local.get 0)))`);
      const mapping = { bytes, type: { params: ["f64"], results: ["f64"] }, threads: 6 };
      const kernel = compileMapping(mapping, { target: await device.target() });
      const rowsOf = (values) => values.map((value) => [F64.bitsOf(value)]);
      const { results } = await runMapping(device, mapping, kernel, rowsOf([0.5, 1.5, 2.5, -1.5, 3.5, -0.5]));
      expect(results).toEqual(rowsOf([0, 2, 2, -2, 4, -0]));
    });

    test.each(groupsOf(DRIVERS_OWN))("device: %s", async (_, group) => {
      await compareWithNode(device, group, { floats: "device", target: await device.target() }, ordinaryBits);
    });

    test.each(groupsOf(ROUNDINGS))("fast: %s", async (_, group) => {
      await compareWithNode(device, group, { floats: "fast", target: await device.target() }, finiteBits);
    });
  },
);

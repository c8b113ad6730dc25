import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { assemble } from "../../../scripts/conformance/wat.ts";
import { Random } from "../../../scripts/differential/random.ts";
import { randomBits } from "../../../scripts/differential/values.ts";
import { GENERATED_FILE, generateArithmetic } from "../../../scripts/generate-arithmetic.ts";
import { LIBRARY_BASE64 } from "../../../src/compiler/numeric/software/library.generated.ts";
import { opcodeNamed } from "../../../src/compiler/wasm/opcodes.ts";

const CASES = 10_000;
const library = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(LIBRARY_BASE64, "base64")))
  .exports;

const carrier = (type) => type.replace("f", "i");

/** Node's own instruction, on bits, with any NaN that it gives made canonical. */
function nativeInstruction(name) {
  const {
    params,
    results: [result],
  } = opcodeNamed(name).type;
  const operands = params.map((type, index) =>
    type[0] === "f" ? `(${type}.reinterpret_${carrier(type)} (local.get ${index}))` : `(local.get ${index})`,
  );
  const value = `(${name} ${operands.join(" ")})`;
  const body =
    result[0] === "f"
      ? `(${carrier(result)}.reinterpret_${result} (select ${value} (${result}.const nan) (${result}.eq ${value} ${value})))`
      : value;
  const text = `(func (export "run") (param ${params.map(carrier).join(" ")}) (result ${carrier(result)}) ${body})`;
  return new WebAssembly.Instance(new WebAssembly.Module(assemble(text))).exports.run;
}

test("the generated library is current", async () => {
  expect(readFileSync(GENERATED_FILE, "utf8")).toBe(await generateArithmetic());
});

describe("agrees with Node", () => {
  const routines = Object.keys(library).flatMap((routine) => {
    const name = routine.replace("_", ".");
    return (name.includes("trunc_") ? [`${name}_s`, `${name}_u`] : [name]).map((each) => [each, routine]);
  });

  test.each(routines)("%s", (name, routine) => {
    const native = nativeInstruction(name);
    const { params } = opcodeNamed(name).type;
    const random = new Random(1);
    let compared = 0;
    for (let round = 0; round < CASES; round++) {
      const bits = params.map((type) => randomBits(random, type));
      // Near neighbours cancel, and divide to just under or over 1.
      if (bits.length === 2 && random.chance(0.2)) bits[1] = bits[0] ^ (bits[1] & 0x80000000_80000007n);
      const args = bits.map((value, index) =>
        params[index].endsWith("32") ? Number(BigInt.asIntN(32, value)) : value,
      );
      let expected;
      try {
        expected = native(...args);
      } catch {
        continue; // The compiler checks for traps before it calls a routine.
      }
      compared++;
      const actual = library[routine](...args);
      if (actual !== expected)
        expect(actual, bits.map((value) => value.toString(16)).join(", ")).toBe(expected);
    }
    expect(compared).toBeGreaterThan(CASES / 4);
  });
});

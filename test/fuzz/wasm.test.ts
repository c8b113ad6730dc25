import fc from "fast-check";
import { expect, test } from "vitest";
import { CompileError } from "../../src/compiler/base/errors.ts";
import { decodeModule } from "../../src/compiler/wasm/decode.ts";
import { VARIED_MODULE, wat } from "../compiler/wasm/wat.ts";
import { damaged } from "./damage.ts";

const inputs = Number(process.env.SCORIA_FUZZ_INPUTS ?? 500);

const PLAIN_MODULE = wat(`(module (memory 1) (table 1 funcref) (global (mut i32) (i32.const 5))
  (elem (i32.const 0) 0) (data (i32.const 4) "abcd")
  (func (export "f") (param i32 f32) (result i32) (local i64)
    (if (result i32) (local.get 0)
      (then (i32.load8_u offset=3 (global.get 0)))
      (else (loop (br_if 0 (f32.lt (local.get 1) (f32.const 2)))) (i32.wrap_i64 (i64.const -70000))))))`);

test("a damaged module is decoded or refused, and refused only if the host rejects it or it is named", () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x0b, 0x40, 0x7f, 0x80, 0xfc, 0xfd, 0xff));
  const modules = fc.oneof(damaged(VARIED_MODULE, byte), damaged(PLAIN_MODULE, byte));
  let refused = 0;
  const property = fc.property(modules, (items) => {
    const bytes = Uint8Array.from(items);
    try {
      decodeModule(bytes);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      refused++;
      expect(error.position!.offset).toBeLessThanOrEqual(bytes.length);
      if (WebAssembly.validate(bytes)) expect(error.message).toMatch(/not supported/);
    }
  });
  fc.assert(property, { numRuns: inputs, seed: 1 });
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(inputs);
});

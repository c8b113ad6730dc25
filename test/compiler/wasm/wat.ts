import createWabt from "wabt";

const wabt = await createWabt();

const FEATURES = {
  ...{ threads: true, tail_call: true, extended_const: true, exceptions: true },
  ...{ multi_memory: true, memory64: true, relaxed_simd: true, gc: true },
};

/** Assembles without validating, so that tests can build modules that must be refused. */
export function wat(text: string) {
  const module = wabt.parseWat("test.wat", text, FEATURES);
  try {
    return module.toBinary({ write_debug_names: true }).buffer;
  } finally {
    module.destroy();
  }
}

/** Has every section, and every kind of immediate. */
export const VARIED_MODULE = wat(`(module
  (type $pair (func (param i32) (result i32 i64)))
  (import "spv" "id" (global $id i32))
  (import "spv" "barrier" (func $barrier))
  (memory 1 2 shared)
  (table $table 2 funcref)
  (global $top (mut i64) (i64.mul (i64.const -3) (i64.add (i64.const 100) (i64.const 1))))
  (elem (i32.const 0) func $split)
  (elem funcref (ref.null func) (ref.func $main))
  (data (i32.sub (i32.const 24) (i32.const 8)) "abc")
  (data $later "de")
  (start $main)
  (func $split (type $pair) (local.get 0) (i64.const -2))
  (func $main (export "main") (local $lanes v128) (local f64 f64)
    (block $out (loop $again (br_table $again $out $out (global.get $id))))
    (i32.const 1)
    (block (type $pair) (call_indirect $table (type $pair) (i32.const 0)))
    (drop)
    (f32.store offset=4294967295 (select (result f32) (f32.const -nan:0x200001) (f32.const 1) (i32.const -1)))
    (local.set $lanes (v128.load16_lane offset=6 7 (i32.const 0) (v128.const i64x2 1 2)))
    (memory.init $later (i32.const 0) (i32.const 0) (i32.const 2))
    (return_call $barrier)))`);

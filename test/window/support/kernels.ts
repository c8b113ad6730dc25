/** Writes `input[id] * 2` to `output[id]`, through imported buffers. */
export const DOUBLE = `(module
  (import "spv" "id" (global $id i32))
  (import "spv" "buffer:0:0:load" (func $load (param i32) (result f32)))
  (import "spv" "buffer:0:1:store" (func $store (param i32 f32)))
  (func (export "main") (local $at i32)
    (local.set $at (i32.shl (global.get $id) (i32.const 2)))
    (call $store (local.get $at)
      (f32.mul (call $load (local.get $at)) (f32.const 2)))))
`;

/** A pure function, mapped over a buffer. */
export const SCALE = `(module
  (func (export "scale") (param $x f32) (param $gain f32) (result f32)
    (f32.add
      (f32.mul (local.get $x) (local.get $gain))
      (f32.const 100))))
`;

/** `y = x * gain + 100` for x = 0, 1, 2 and so on. */
export const SCALE_EXPERIMENT = `{
  // Kept through every edit.
  "version": 1,
  "buffers": {
    "x": { "type": "f32", "length": 64, "init": { "range": [0, 1] } }, // the input
    "y": { "type": "f32", "length": 64 }
  },
  "steps": [{ "kernel": "scale.wat", "threads": [64], "args": [{ "each": "x" }, 2], "result": "y" }]
}
`;

/** The scale experiment in a folder of its own. */
export function scaleFiles(folder: string): Record<string, string> {
  return { [`${folder}/scale.wat`]: SCALE, [`${folder}/scale.scoria.json`]: SCALE_EXPERIMENT };
}

/** Fills a picture with one colour, given as 0xAABBGGRR. */
export function paint(colour: string): string {
  return `(module (func (export "paint") (result i32) (i32.const ${colour})))`;
}

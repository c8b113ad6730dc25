import { describe, expect, it } from "vitest";
import { ID, buildStep } from "./build.ts";

const IMPORTS = `${ID} (import "spv" "buffer:0:0:load" (func $load (param i32) (result i32)))
  (import "spv" "buffer:0:0:store" (func $store (param i32 i32)))`;
const OWN = `(i32.shl (global.get $id) (i32.const 2))`;

/** The final IR of a kernel that runs 64 invocations on a buffer of `words`. */
async function irOf(body: string, { words = 64, checks = true, fields = "" } = {}) {
  const { stages } = await buildStep(
    `${IMPORTS} ${fields} (func (export "main") (local $a i32) (local $i i32) ${body})`,
    {
      threads: 64,
      buffers: { data: new Int32Array(words) },
      bindings: { "0:0": "data" },
      checks,
    },
  );
  return `\n${stages.structure}\n`;
}

describe("the passes", () => {
  it("leave of a streaming kernel only its read, its arithmetic and its write", async () => {
    expect(
      await irOf(`(call $store ${OWN} (i32.add (call $load ${OWN}) (i32.mul (i32.const 3) (i32.const 4))))`),
    ).toMatchInlineSnapshot(`
      "
      data = buffer bytes=256
      b0:
        v0: i32 = input GlobalInvocationId.x max=63
        v1: i32 = read data v0
        v2: i32 = add v1, 12
        write data v0, v2
        end
      "
    `);
  });

  it("turn blocks into if and else, with no selector", async () => {
    expect(
      await irOf(`
      (block $done (block $odd
        (br_if $odd (i32.and (global.get $id) (i32.const 1)))
        (call $store ${OWN} (i32.const 1)) (br $done))
        (call $store ${OWN} (i32.const 2)))`),
    ).toMatchInlineSnapshot(`
      "
      data = buffer bytes=256
      b0:
        v0: i32 = input GlobalInvocationId.x max=63
        v1: i32 = and v0, 1
        v2: bool = ne v1, 0
        branch v2, b1, b2 merge=b3
      b1:
        write data v0, 2
        jump b3
      b2:
        write data v0, 1
        jump b3
      b3:
        end
      "
    `);
  });

  it("turn a pointer that a loop advances into an index, and prove it in range", async () => {
    expect(
      await irOf(
        `
      (local.set $i (i32.const 400))
      (loop $next (local.set $a (i32.add (local.get $a) (call $load (local.get $i))))
        (br_if $next (local.tee $i (i32.sub (local.get $i) (i32.const 4)))))
      (call $store ${OWN} (local.get $a))`,
        { words: 101 },
      ),
    ).toMatchInlineSnapshot(`
      "
      data = buffer bytes=404
      b0:
        v0: i32 = input GlobalInvocationId.x max=63
        jump b1
      b1: from b0, b4
        v1: i32 = phi 0, v13
        v2: i32 = phi 100, v5
        jump b2 merge=b5 continue=b4
      b2:
        v3: i32 = read data v2
        v4: i32 = add v1, v3
        v5: i32 = add v2, -4
        v6: i32 = shr_u v5, 2
        v7: i32x4 = read 16B data v6
        v8: i32 = lane 3 v7
        v9: i32 = add v4, v8
        v10: i32 = lane 2 v7
        v11: i32 = add v9, v10
        v12: i32 = lane 1 v7
        v13: i32 = add v11, v12
        v14: bool = ne v5, 0
        branch v14, b3, b5
      b3:
        jump b4
      b4:
        jump b1
      b5:
        write data v0, v13
        end
      "
    `);
  });

  it("keep the check when that loop can overrun by one word", async () => {
    const loop = `(loop $next (call $store (local.get $i) (i32.const 0))
      (br_if $next (i32.le_u (local.tee $i (i32.add (local.get $i) (i32.const 4))) (i32.const 400))))`;
    expect(await irOf(loop, { words: 100 })).toContain("report");
    expect(await irOf(loop, { words: 101 })).not.toContain("report");
  });

  it("unroll a short loop over a table into constants", async () => {
    expect(
      await irOf(
        `
      (loop $next (local.set $a (i32.add (local.get $a) (i32.load8_u (local.get $i))))
        (br_if $next (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 3))))
      (call $store ${OWN} (local.get $a))`,
        { fields: `(memory 1) (data (i32.const 0) "\\01\\02\\04")` },
      ),
    ).toMatchInlineSnapshot(`
      "
      data = buffer bytes=256
      b0:
        v0: i32 = input GlobalInvocationId.x max=63
        write data v0, 7
        end
      "
    `);
  });

  it("drop a kernel's own test before a trap when checks are off", async () => {
    const body = `(if (i32.eqz (local.tee $a (call $load ${OWN}))) (then unreachable)) (call $store ${OWN} (i32.div_u (i32.const 9) (local.get $a)))`;
    expect(await irOf(body, { checks: false })).toMatchInlineSnapshot(`
      "
      data = buffer bytes=256
      b0:
        v0: i32 = input GlobalInvocationId.x max=63
        v1: i32 = read data v0
        v2: i32 = div_u 9, v1
        write data v0, v2
        end
      "
    `);
  });
});

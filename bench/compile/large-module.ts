import { randomWords } from "../harness/inputs.ts";

type Pick = (limit: number) => number;

const STAGES_IN_A_GROUP = 16;

/**
 * WebAssembly text for a kernel of `stages` functions, all reachable and all different. They have the shapes that
 * C compilers emit: counted loops, stack frames, tables, switches, early exits and calls to shared helpers.
 * With a heap, every fifth function also allocates the nodes of a list, walks it and frees it.
 */
export function largeModule(stages: number, hasHeap: boolean = false): string {
  const shapes = hasHeap ? [...SHAPES, listOnHeap] : SHAPES;
  const random = randomWords(16 * stages, 1);
  let drawn = 0;
  const pick: Pick = (limit) => 1 + (random[drawn++]! % limit);
  const groups = Math.ceil(stages / STAGES_IN_A_GROUP);
  return `(module
    (import "spv" "id" (func $id (result i32)))
    (memory 1)
    (global $stack (mut i32) (i32.const 65536))
    (data (i32.const 1024) "${"\\03\\01\\04\\01\\05\\09\\02\\06".repeat(32)}")
    (func $mix (param i32 i32) (result i32)
      (i32.mul (i32.xor (i32.rotl (local.get 0) (i32.const 13)) (local.get 1)) (i32.const 0x5bd1e995)))
        ${hasHeap ? ALLOCATOR : ""}
    ${times(stages, (stage) => `(func $stage${stage} ${SIGNATURE} ${shapes[stage % shapes.length]!(pick)})`)}
    ${times(groups, (group) => {
      const first = group * STAGES_IN_A_GROUP;
      const calls = times(Math.min(STAGES_IN_A_GROUP, stages - first), (at) =>
        advance(`$stage${first + at}`),
      );
      return `(func $group${group} ${SIGNATURE} ${calls} (local.get $state))`;
    })}
    (func (export "main") (param $data i32) (param $out i32) (local $state i32)
      (local.set $state (call $id))
      ${times(groups, (group) => advance(`$group${group}`))}
      (i32.store (i32.add (local.get $out) (i32.shl (call $id) (i32.const 2))) (local.get $state))))`;
}

const SIGNATURE =
  "(param $data i32) (param $state i32) (result i32) (local $i i32) (local $p i32) (local $x f32)";

const SHAPES: readonly ((pick: Pick) => string)[] = [
  (pick): string => `
    ${countedLoop(
      8 + pick(24),
      `(local.set $x (f32.add (f32.mul (local.get $x) (f32.const 0.${pick(999)}))
         (f32.load offset=${4 * pick(64)} ${element("(i32.add (local.get $state) (local.get $i))")})))`,
    )}
    (if (f32.gt (local.get $x) (f32.const ${pick(9)})) (then (local.set $x (f32.sqrt (local.get $x)))))
    (call $mix (local.get $state) (i32.reinterpret_f32 (local.get $x)))`,
  (pick): string => `
    (global.set $stack (local.tee $p (i32.sub (global.get $stack) (i32.const 32))))
    ${countedLoop(
      8,
      `(i32.store (i32.add (local.get $p) (i32.shl (local.get $i) (i32.const 2)))
         (local.tee $state (call $mix (local.get $state) (i32.const ${pick(1 << 20)}))))`,
    )}
    (local.set $state (i32.load (i32.add (local.get $p) (i32.and (local.get $state) (i32.const 28)))))
    (global.set $stack (i32.add (local.get $p) (i32.const 32)))
    (local.get $state)`,
  (pick): string => `
    ${countedLoop(
      4 + pick(12),
      `(block $next (block $c (block $b (block $a
         (br_table $a $b $c $next (i32.and (local.get $state) (i32.const 3))))
         (local.set $state (i32.add (local.get $state) (i32.const ${pick(1 << 20)}))) (br $next))
         (local.set $state (i32.rem_u (local.get $state) (i32.const ${pick(1 << 20)}))) (br $next))
         (local.set $state (i32.xor (local.get $state)
           (i32.load8_u offset=1024 (i32.shr_u (local.get $state) (i32.const 24))))))`,
    )}
    (local.get $state)`,
  (pick): string => `
    ${countedLoop(
      16 + pick(48),
      `(local.set $p (i32.load ${element("(i32.add (local.get $p) (local.get $state))")}))
       (if (i32.lt_u (local.get $p) (i32.const ${pick(1 << 20)}))
         (then (if (i32.and (local.get $p) (i32.const ${pick(255)})) (then (return (local.get $p))))
           (local.set $state (i32.sub (local.get $state) (local.get $i)))))`,
    )}
    (call $mix (local.get $state) (local.get $p))`,
];

/** Nodes of 16 bytes, from a free list at address 16, or else from memory that grows. Its end is at address 20. */
const ALLOCATOR = `
  (func $allocate (result i32) (local $node i32)
    (if (local.tee $node (i32.load (i32.const 16)))
      (then (i32.store (i32.const 16) (i32.load (local.get $node))) (return (local.get $node))))
    (if (i32.eqz (i32.and (local.tee $node (i32.load (i32.const 20))) (i32.const 0xffff)))
      (then (local.set $node (i32.shl (memory.grow (i32.const 1)) (i32.const 16)))))
    (i32.store (i32.const 20) (i32.add (local.get $node) (i32.const 16)))
    (local.get $node))
  (func $free (param $node i32)
    (i32.store (local.get $node) (i32.load (i32.const 16)))
    (i32.store (i32.const 16) (local.get $node)))`;

function listOnHeap(pick: Pick): string {
  return `(local $node i32)
    ${countedLoop(
      2 + pick(6),
      `(i32.store (local.tee $node (call $allocate)) (local.get $p))
       (i32.store offset=4 (local.tee $p (local.get $node)) (i32.add (local.get $state) (local.get $i)))`,
    )}
    (loop $walk
      (local.set $state (call $mix (local.get $state) (i32.load offset=4 (local.tee $node (local.get $p)))))
      (local.set $p (i32.load (local.get $node)))
      (call $free (local.get $node))
      (br_if $walk (local.get $p)))
    (local.get $state)`;
}

function countedLoop(count: number, body: string): string {
  return `(loop $again ${body}
    (br_if $again (i32.ne (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const ${count}))))`;
}

function element(index: string): string {
  return `(i32.add (local.get $data) (i32.shl (i32.and ${index} (i32.const 1023)) (i32.const 2)))`;
}

function advance(callee: string): string {
  return `(local.set $state (call ${callee} (local.get $data) (local.get $state)))`;
}

function times(count: number, make: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => make(index)).join("\n");
}

;; One kernel for each way in which the compiler lowers an access.
(module
  (import "spv" "id" (global $id i32))
  (memory 1)
  (data (i32.const 0) "Scoria is a dark and porous rock, which forms when gas-rich lava cools")

  (func $word (param $base i32) (param $index i32) (result i32)
    (i32.add (local.get $base) (i32.shl (local.get $index) (i32.const 2))))

  (func (export "scramble") (param $data i32) (local $at i32)
    (local.set $at (call $word (local.get $data) (global.get $id)))
    (i32.store (local.get $at) (i32.add (i32.mul (i32.load (local.get $at)) (i32.const 5)) (global.get $id))))

  ;; Neighbouring invocations store to different bytes of one word.
  (func (export "narrow") (param $in i32) (param $out i32) (local $x i32) (local $at i32)
    (local.set $x (i32.load align=1 (i32.add (local.get $in) (i32.mul (global.get $id) (i32.const 3)))))
    (local.set $at (i32.add (local.get $out) (i32.mul (global.get $id) (i32.const 3))))
    (i32.store8 (local.get $at) (i32.shr_u (local.get $x) (i32.const 24)))
    (i32.store16 offset=1 align=1 (local.get $at) (local.get $x)))

  ;; A table of constants, and an array on the stack that must start as zeros.
  (func (export "arrays") (param $x i32) (result i32) (local $turn i32) (local $slot i32)
    (loop $again
      (local.set $slot (i32.and (i32.shr_u (local.get $x) (local.get $turn)) (i32.const 60)))
      (i32.store offset=1024 (local.get $slot)
        (i32.add (i32.load offset=1024 (local.get $slot)) (i32.load8_u (local.get $slot))))
      (br_if $again (i32.lt_u (local.tee $turn (i32.add (local.get $turn) (i32.const 1))) (i32.const 24))))
    (i32.add (i32.load offset=1024 (i32.and (local.get $x) (i32.const 60))) (i32.load offset=1028 (i32.const 0))))

  ;; Too widely spread for a local array, so it lives in device memory.
  (func (export "heap") (param $x i32) (result i32) (local $at i32)
    (drop (memory.grow (i32.const 2)))
    (local.set $at (i32.and (local.get $x) (i32.const 0x1fffc)))
    (memory.fill (local.get $at) (local.get $x) (i32.const 40))
    (memory.copy (i32.add (local.get $at) (i32.const 7)) (i32.const 3) (i32.and (local.get $x) (i32.const 15)))
    (i32.xor (i32.load offset=8 (local.get $at)) (i32.load offset=38 align=1 (local.get $at)))))

;; Control flow that differs from one invocation to the next.
(module
  (import "spv" "id" (global $id i32))
  (import "spv" "global_id.z" (global $z i32))
  (import "spv" "group_id.y" (global $group_y i32))
  (import "spv" "local_index" (global $local i32))
  (memory 1)
  (type $unary (func (param i32) (result i32)))
  (table funcref (elem $collatz $switch $square))

  (func $square (type $unary) (i32.mul (local.get 0) (local.get 0)))

  ;; Neighbours leave this loop at different times, and by different exits.
  (func $collatz (type $unary) (local $turns i32)
    (local.set 0 (i32.add (i32.and (local.get 0) (i32.const 1023)) (i32.const 1)))
    (loop $again
      (if (i32.eq (local.get 0) (i32.const 1)) (then (return (local.get $turns))))
      (local.set 0
        (if (result i32) (i32.and (local.get 0) (i32.const 1))
          (then (i32.add (i32.mul (local.get 0) (i32.const 3)) (i32.const 1)))
          (else (i32.shr_u (local.get 0) (i32.const 1)))))
      (br_if $again (i32.lt_u (local.tee $turns (i32.add (local.get $turns) (i32.const 1))) (i32.const 60))))
    (i32.sub (i32.const 0) (local.get 0)))

  (func $switch (type $unary)
    (block $default
      (block $two
        (block $one
          (block $zero (br_table $zero $one $two $zero $default (i32.and (local.get 0) (i32.const 7))))
          (local.set 0 (i32.rotl (local.get 0) (i32.const 5))))
        (return (i32.xor (local.get 0) (i32.const 0x5555))))
      (return (i32.shr_s (local.get 0) (i32.const 3))))
    (i32.const 7))

  (func (export "branches") (param $x i32) (result i32)
    (call_indirect (type $unary) (local.get $x) (i32.rem_u (global.get $id) (i32.const 3))))

  (func $fibonacci (param $n i32) (result i32)
    (if (result i32) (i32.lt_u (local.get $n) (i32.const 2))
      (then (local.get $n))
      (else
        (i32.add
          (call $fibonacci (i32.sub (local.get $n) (i32.const 1)))
          (call $fibonacci (i32.sub (local.get $n) (i32.const 2)))))))

  (func (export "recursion") (param $x i32) (result i32)
    (call $fibonacci (i32.rem_u (local.get $x) (i32.const 12))))

  ;; Each turn needs the one before, so no compiler can shorten the loop.
  (func $churn (export "churn") (param $x i32) (param $turns i32) (result i32)
    (loop $again
      (local.set $x (i32.add (i32.mul (i32.rotl (local.get $x) (i32.const 7)) (i32.const 69069)) (local.get $turns)))
      (br_if $again (local.tee $turns (i32.sub (local.get $turns) (i32.const 1)))))
    (local.get $x))

  (func $grid (export "grid") (param $x i32) (result i32)
    (i32.xor
      (i32.add (local.get $x) (i32.shl (global.get $z) (i32.const 24)))
      (i32.add (i32.shl (global.get $group_y) (i32.const 16)) (global.get $local))))

  ;; A kernel with a loop has no known cost, so a large grid of it starts with a slice.
  (func (export "slices") (param $x i32) (result i32)
    (call $churn (call $grid (local.get $x)) (i32.add (i32.and (local.get $x) (i32.const 3)) (i32.const 1))))

  ;; A few invocations meet each of three traps, and the others must finish.
  (func (export "traps") (param $in i32) (result i32) (local $case i32)
    (local.set $case (i32.and (global.get $id) (i32.const 63)))
    (if (i32.eq (local.get $case) (i32.const 5)) (then unreachable))
    (i32.div_u
      (i32.load
        (i32.add (local.get $in)
          (i32.shl (global.get $id) (select (i32.const 20) (i32.const 2) (i32.eq (local.get $case) (i32.const 9))))))
      (local.get $case))))

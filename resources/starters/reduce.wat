;; Sums an array. Each workgroup writes one sum, so the experiment runs this
;; twice: on the input, and then with a single workgroup on those sums.
(module
  (import "spv" "id" (global $id i32))
  (import "spv" "threads.x" (global $threads i32))
  (import "spv" "local_index" (global $lane i32))
  (import "spv" "group_id.x" (global $group i32))
  (import "spv" "barrier" (func $barrier))
  (memory 0)

  ;; The address of an array's element.
  (func $at (param $array i32) (param $i i32) (result i32)
    (i32.add (local.get $array) (i32.mul (local.get $i) (i32.const 4))))

  (func (export "reduce") (param $input i32) (param $sums i32)
    (param $count i32) (param $partial i32)
    (local $i i32) (local $half i32) (local $own i32) (local $sum f32)

    ;; Each invocation adds up its share of the input.
    (local.set $i (global.get $id))
    (loop $share
      (if (i32.lt_u (local.get $i) (local.get $count))
        (then
          (local.set $sum (f32.add (local.get $sum)
            (f32.load (call $at (local.get $input) (local.get $i)))))
          (local.set $i (i32.add (local.get $i) (global.get $threads)))
          (br $share))))

    ;; Then half of the 64 add in the other half's sums, until one is left.
    (local.set $own (call $at (local.get $partial) (global.get $lane)))
    (f32.store (local.get $own) (local.get $sum))
    (local.set $half (i32.const 32))
    (loop $halve
      (call $barrier)
      (if (i32.lt_u (global.get $lane) (local.get $half))
        (then (f32.store (local.get $own)
          (f32.add (f32.load (local.get $own))
            (f32.load (call $at (local.get $own) (local.get $half)))))))
      (br_if $halve
        (local.tee $half (i32.shr_u (local.get $half) (i32.const 1)))))

    (if (i32.eqz (global.get $lane))
      (then (f32.store (call $at (local.get $sums) (global.get $group))
        (f32.load (local.get $own)))))))

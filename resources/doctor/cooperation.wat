;; Invocations that work together. No result depends on the order in which they run.
(module
  (import "spv" "id" (global $id i32))
  (import "spv" "local_index" (global $local i32))
  (import "spv" "group_id.x" (global $group i32))
  (import "spv" "group_size.x" (global $size i32))
  (import "spv" "group_count.x" (global $groups i32))
  (import "spv" "barrier" (func $barrier))
  (memory 1)

  (func $word (param $base i32) (param $index i32) (result i32)
    (i32.add (local.get $base) (i32.shl (local.get $index) (i32.const 2))))

  (func $own (param $base i32) (result i32) (call $word (local.get $base) (global.get $id)))

  ;; Each round takes a value from another part of the workgroup, through `tile`.
  (func $exchange (param $x i32) (param $tile i32) (result i32) (local $round i32) (local $other i32)
    (loop $again
      (i32.store (call $word (local.get $tile) (global.get $local)) (local.get $x))
      (call $barrier)
      (local.set $other
        (i32.and (i32.add (i32.xor (global.get $local) (i32.const -1)) (local.get $round))
          (i32.sub (global.get $size) (i32.const 1))))
      (local.set $x
        (i32.add (i32.rotl (local.get $x) (i32.const 3)) (i32.load (call $word (local.get $tile) (local.get $other)))))
      (call $barrier)
      (br_if $again (i32.lt_u (local.tee $round (i32.add (local.get $round) (i32.const 7))) (i32.const 140))))
    (local.get $x))

  (func (export "shared_barriers") (param $x i32) (param $tile i32) (result i32) (local $first i32)
    (local.set $first (i32.load (call $word (local.get $tile) (global.get $local))))
    (i32.add (local.get $first) (call $exchange (local.get $x) (local.get $tile))))

  (func (export "buffer_barriers") (param $in i32) (param $out i32) (local $x i32)
    (local.set $x
      (call $exchange (i32.load (call $own (local.get $in)))
        (call $word (local.get $out) (i32.mul (global.get $group) (global.get $size)))))
    (i32.store (call $own (local.get $out)) (local.get $x)))

  (func (export "buffer_atomics") (param $x i32) (param $out i32)
    (drop (i32.atomic.rmw.add (local.get $out) (local.get $x)))
    (drop (i32.atomic.rmw.sub offset=4 (local.get $out) (local.get $x)))
    (drop (i32.atomic.rmw.xor offset=8 (local.get $out) (local.get $x)))
    (drop (i32.atomic.rmw.or offset=12 (local.get $out) (i32.shl (i32.const 1) (i32.rem_u (local.get $x) (i32.const 29)))))
    (drop (i32.atomic.rmw8.add_u offset=16 (i32.add (local.get $out) (i32.and (local.get $x) (i32.const 15))) (i32.const 1))))

  ;; Each invocation must get a ticket of its own, and counts it in a later word.
  (func (export "tickets") (param $x i32) (param $out i32)
    (drop
      (i32.atomic.rmw.add offset=4
        (call $word (local.get $out) (i32.rem_u (i32.atomic.rmw.add (local.get $out) (i32.const 1)) (i32.const 1023)))
        (i32.const 1))))

  ;; A sum by compare-and-exchange, as a float sum is written.
  (func (export "exchanges") (param $x i32) (param $out i32) (local $old i32) (local $at i32)
    (local.set $at (call $word (local.get $out) (i32.and (local.get $x) (i32.const 15))))
    (loop $again
      (local.set $old (i32.atomic.load (local.get $at)))
      (br_if $again
        (i32.ne (local.get $old)
          (i32.atomic.rmw.cmpxchg (local.get $at) (local.get $old) (i32.add (local.get $old) (local.get $x)))))))

  ;; The last workgroup to arrive reads what all the others stored, with only an atomic counter to order the two.
  (func (export "handover") (param $x i32) (param $out i32) (local $at i32) (local $sum i32)
    (if (global.get $local) (then (return)))
    (i32.store offset=8 (call $word (local.get $out) (global.get $group)) (local.get $x))
    (if (i32.ne (i32.atomic.rmw.add (local.get $out) (i32.const 1)) (i32.sub (global.get $groups) (i32.const 1)))
      (then (return)))
    (loop $again
      (local.set $sum (i32.add (local.get $sum) (i32.load offset=8 (call $word (local.get $out) (local.get $at)))))
      (br_if $again (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (global.get $groups))))
    (i32.store offset=4 (local.get $out) (local.get $sum)))

  (func (export "shared_atomics") (param $x i32) (param $bins i32) (result i32)
    (drop (i32.atomic.rmw.add (call $word (local.get $bins) (i32.and (local.get $x) (i32.const 7))) (local.get $x)))
    (call $barrier)
    (i32.atomic.load (call $word (local.get $bins) (i32.and (global.get $local) (i32.const 7)))))

  (func (export "wide_atomics") (param $x i32) (param $out i32)
    (drop (i64.atomic.rmw.add (local.get $out) (i64.extend_i32_u (local.get $x))))))

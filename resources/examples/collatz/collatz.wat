;; How many times n → n / 2 or 3n + 1 must be applied to reach 1. This module
;; knows nothing of GPUs: the experiment maps its function over a buffer.
(module
  (func (export "collatz") (param $start i32) (result i32)
    (local $n i64) (local $steps i32)
    ;; Values climb past 32 bits. A device without 64-bit integers computes
    ;; them in software.
    (local.set $n (i64.extend_i32_u (local.get $start)))
    (block $done
      (loop $again
        (br_if $done (i64.le_u (local.get $n) (i64.const 1)))
        (local.set $n
          (select
            (i64.shr_u (local.get $n) (i64.const 1))
            (i64.add (i64.mul (local.get $n) (i64.const 3)) (i64.const 1))
            (i64.eqz (i64.and (local.get $n) (i64.const 1)))))
        (local.set $steps (i32.add (local.get $steps) (i32.const 1)))
        (br $again)))
    (local.get $steps)))

;; Hashes its index `rounds` times, so its work is in proportion to that.
(module
  (import "spv" "id" (global $id i32))
  (func (export "churn") (param $rounds i32) (result i32) (local $state i32)
    (local.set $state (global.get $id))
    (loop $again
      (local.set $state
        (i32.add (i32.rotl (i32.mul (local.get $state) (i32.const 0x5bd1e995)) (i32.const 13)) (local.get $rounds)))
      (br_if $again (local.tee $rounds (i32.sub (local.get $rounds) (i32.const 1)))))
    (local.get $state)))

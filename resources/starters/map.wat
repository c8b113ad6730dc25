;; Runs once for each element. Change the formula, and run it again.
(module
  (import "spv" "id" (global $id i32))
  (memory 0)

  (func (export "map") (param $input i32) (param $output i32) (param $gain f32)
    (local $offset i32) (local $x f32)
    ;; Addresses count bytes, and an f32 has four.
    (local.set $offset (i32.mul (global.get $id) (i32.const 4)))
    (local.set $x (f32.load (i32.add (local.get $input) (local.get $offset))))
    (f32.store
      (i32.add (local.get $output) (local.get $offset))
      (f32.mul (f32.mul (local.get $gain) (local.get $x)) (local.get $x)))))

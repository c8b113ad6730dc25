;; Escape counts on a 256×256 grid, in wasm-vk's style: a start function, and buffers as imports.
(module
  (import "spv" "id" (global $id i32))
  (import "spv" "buffer:0:0:store" (func $store (param i32 i32)))
  (func $main
    (local $cx f32) (local $cy f32) (local $x f32) (local $y f32) (local $xx f32) (local $yy f32) (local $count i32)
    (local.set $cx
      (f32.sub
        (f32.mul (f32.convert_i32_u (i32.and (global.get $id) (i32.const 255))) (f32.const 0.01171875))
        (f32.const 2)))
    (local.set $cy
      (f32.sub
        (f32.mul (f32.convert_i32_u (i32.shr_u (global.get $id) (i32.const 8))) (f32.const 0.01171875))
        (f32.const 1.5)))
    (block $escaped
      (loop $again
        (local.set $xx (f32.mul (local.get $x) (local.get $x)))
        (local.set $yy (f32.mul (local.get $y) (local.get $y)))
        (br_if $escaped (f32.gt (f32.add (local.get $xx) (local.get $yy)) (f32.const 4)))
        (local.set $y (f32.add (f32.mul (f32.mul (f32.const 2) (local.get $x)) (local.get $y)) (local.get $cy)))
        (local.set $x (f32.add (f32.sub (local.get $xx) (local.get $yy)) (local.get $cx)))
        (local.set $count (i32.add (local.get $count) (i32.const 1)))
        (br_if $again (i32.lt_u (local.get $count) (i32.const 256)))))
    (call $store (i32.shl (global.get $id) (i32.const 2)) (local.get $count)))
  (start $main))

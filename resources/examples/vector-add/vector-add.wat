;; Adds one buffer to another, element by element. The buffers are imports,
;; named by set and binding.
(module
  (import "spv" "id" (global $id i32))
  (import "spv" "buffer:0:0:load" (func $load_total (param i32) (result f32)))
  (import "spv" "buffer:0:0:store" (func $store_total (param i32 f32)))
  (import "spv" "buffer:0:1:load" (func $load_addend (param i32) (result f32)))

  (func $add
    (local $offset i32)
    ;; Offsets count bytes, and an f32 has four.
    (local.set $offset (i32.mul (global.get $id) (i32.const 4)))
    (call $store_total
      (local.get $offset)
      (f32.add
        (call $load_total (local.get $offset))
        (call $load_addend (local.get $offset)))))

  (start $add))

;; The Mandelbrot set. The function returns its pixel's colour, and the
;; experiment names the buffer for it.
(module
  (import "spv" "global_id.x" (global $column i32))
  (import "spv" "global_id.y" (global $row i32))
  (import "spv" "threads.y" (global $size i32))
  (import "spv" "log2" (func $log2 (param f32) (result f32)))

  (func (export "mandelbrot")
    (param $centre_x f32) (param $centre_y f32) (param $span f32)
    (param $limit i32) (result i32)
    (local $cx f32) (local $cy f32) (local $x f32) (local $y f32)
    (local $xx f32) (local $yy f32) (local $count i32) (local $shade f32)
    (local.set $cx
      (f32.add
        (local.get $centre_x)
        (call $from_middle (global.get $column) (local.get $span))))
    (local.set $cy
      (f32.sub
        (local.get $centre_y)
        (call $from_middle (global.get $row) (local.get $span))))

    ;; z ← z² + c, until z escapes.
    (block $escaped
      (loop $again
        (local.set $y
          (f32.add
            (f32.mul (f32.add (local.get $x) (local.get $x)) (local.get $y))
            (local.get $cy)))
        (local.set $x
          (f32.add (f32.sub (local.get $xx) (local.get $yy)) (local.get $cx)))
        (local.set $xx (f32.mul (local.get $x) (local.get $x)))
        (local.set $yy (f32.mul (local.get $y) (local.get $y)))
        (br_if $escaped
          (f32.gt (f32.add (local.get $xx) (local.get $yy)) (f32.const 256)))
        (local.set $count (i32.add (local.get $count) (i32.const 1)))
        (br_if $again (i32.lt_s (local.get $count) (local.get $limit))))
      (return (i32.const 0xff140a08)))

    ;; How far z overshot gives the count a fraction, which smooths the bands.
    (local.set $shade
      (call $log2
        (f32.sub
          (f32.convert_i32_s (i32.add (local.get $count) (i32.const 8)))
          (call $log2 (call $log2 (f32.add (local.get $xx) (local.get $yy)))))))
    (i32.or
      (i32.or
        (call $channel (local.get $shade) (f32.const 0.75))
        (i32.shl
          (call $channel (local.get $shade) (f32.const 0.85))
          (i32.const 8)))
      (i32.or
        (i32.shl
          (call $channel (local.get $shade) (f32.const 0.97))
          (i32.const 16))
        (i32.const 0xff000000))))

  ;; A pixel's distance from the middle of the picture, in the plane.
  (func $from_middle (param $pixel i32) (param $span f32) (result f32)
    (f32.mul
      (f32.sub
        (f32.div
          (f32.convert_i32_u (local.get $pixel))
          (f32.convert_i32_u (global.get $size)))
        (f32.const 0.5))
      (local.get $span)))

  ;; A byte that rises and falls smoothly as the shade grows.
  (func $channel (param $shade f32) (param $phase f32) (result i32)
    (local $t f32)
    (local.set $t
      (f32.add
        (f32.mul (local.get $shade) (f32.const 0.42))
        (local.get $phase)))
    (local.set $t
      (f32.abs (f32.sub (local.get $t) (f32.nearest (local.get $t)))))
    (i32.trunc_sat_f32_u
      (f32.mul
        (f32.mul (local.get $t) (local.get $t))
        (f32.sub (f32.const 3060) (f32.mul (local.get $t) (f32.const 4080)))))))

;; Blurs a picture: each pixel becomes the mean of the square around it.
;; Drop a picture of your own on the window, and the sizes follow it.
(module
  (import "spv" "id" (global $id i32))
  (import "spv" "global_id.x" (global $x i32))
  (import "spv" "global_id.y" (global $y i32))
  (memory 0)

  ;; The index nearest to $i that is from 0 to $n - 1.
  (func $clamp (param $i i32) (param $n i32) (result i32)
    (if (i32.lt_s (local.get $i) (i32.const 0)) (then (return (i32.const 0))))
    (select (local.get $i) (i32.sub (local.get $n) (i32.const 1))
      (i32.lt_s (local.get $i) (local.get $n))))

  (func (export "filter") (param $input i32) (param $output i32)
    (param $width i32) (param $height i32) (param $radius i32)
    (local $side i32) (local $count i32) (local $row i32) (local $column i32)
    (local $sums v128) ;; A lane for each of red, green, blue and alpha.
    (local.set $side
      (i32.add (i32.mul (local.get $radius) (i32.const 2)) (i32.const 1)))

    (loop $square
      (local.set $row (call $clamp
        (i32.add (i32.sub (global.get $y) (local.get $radius))
          (i32.div_u (local.get $count) (local.get $side)))
        (local.get $height)))
      (local.set $column (call $clamp
        (i32.add (i32.sub (global.get $x) (local.get $radius))
          (i32.rem_u (local.get $count) (local.get $side)))
        (local.get $width)))
      ;; Load a pixel's four bytes, and widen each to a lane.
      (i32.mul (local.get $row) (local.get $width))
      (i32.mul (i32.add (local.get $column)) (i32.const 4))
      (v128.load32_zero (i32.add (local.get $input)))
      (i32x4.extend_low_i16x8_u (i16x8.extend_low_i8x16_u))
      (local.set $sums (i32x4.add (local.get $sums)))
      (local.set $count (i32.add (local.get $count) (i32.const 1)))
      (br_if $square (i32.lt_u (local.get $count)
        (i32.mul (local.get $side) (local.get $side)))))

    ;; Divide, and store the lowest byte of each lane.
    (v128.store32_lane 0
      (i32.add (local.get $output) (i32.mul (global.get $id) (i32.const 4)))
      (i8x16.swizzle
        (i32x4.trunc_sat_f32x4_u (f32x4.nearest (f32x4.div
          (f32x4.convert_i32x4_u (local.get $sums))
          (f32x4.splat (f32.convert_i32_u (local.get $count))))))
        (v128.const i8x16 0 4 8 12 0 0 0 0 0 0 0 0 0 0 0 0)))))

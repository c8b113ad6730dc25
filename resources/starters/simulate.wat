;; Particles that fall and bounce in a box. Each run of this kernel is one step
;; of time. Press Play to watch.
(module
  (import "spv" "id" (global $id i32))
  (memory 0)

  ;; The walls, at -1 and 1, push back like springs.
  (func $push (param $at f32) (result f32)
    (f32.mul (f32.const 400)
      (f32.sub
        (f32.min (f32.max (local.get $at) (f32.const -1)) (f32.const 1))
        (local.get $at))))

  ;; Moves along one axis. A speed is 8 bytes after its position.
  (func $move (param $p i32) (param $dt f32) (param $pull f32)
    (f32.store offset=8 (local.get $p)
      (f32.add (f32.load offset=8 (local.get $p))
        (f32.mul
          (f32.sub (call $push (f32.load (local.get $p))) (local.get $pull))
          (local.get $dt))))
    (f32.store (local.get $p)
      (f32.add (f32.load (local.get $p))
        (f32.mul (f32.load offset=8 (local.get $p)) (local.get $dt)))))

  ;; A particle is 16 bytes: x, y, vx and vy.
  (func (export "simulate")
    (param $particles i32) (param $dt f32) (param $gravity f32)
    (local $p i32)
    (local.set $p
      (i32.add (local.get $particles) (i32.mul (global.get $id) (i32.const 16))))
    (call $move (local.get $p) (local.get $dt) (f32.const 0))
    (call $move (i32.add (local.get $p) (i32.const 4))
      (local.get $dt) (local.get $gravity))))

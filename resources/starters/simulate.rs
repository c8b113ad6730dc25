//! Particles that fall and bounce in a box. Each run of this kernel is one step
//! of time. Press Play to watch.
#![no_std]
use scoria::*;

#[repr(C)]
pub struct Particle {
    x: f32,
    y: f32,
    vx: f32,
    vy: f32,
}

/// The walls, at -1 and 1, push back like springs.
fn push(at: f32) -> f32 {
    400.0 * (min(max(at, -1.0), 1.0) - at)
}

#[no_mangle]
pub fn simulate(particles: &mut [Particle], dt: f32, gravity: f32) {
    let p = &mut particles[id()];
    p.vx += push(p.x) * dt;
    p.vy += (push(p.y) - gravity) * dt;
    p.x += p.vx * dt;
    p.y += p.vy * dt;
}

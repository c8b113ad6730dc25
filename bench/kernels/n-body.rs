#![no_std]
use scoria::*;

#[repr(C)]
pub struct Body {
    x: f32,
    y: f32,
    z: f32,
    mass: f32,
}

#[no_mangle]
pub fn pull(bodies: &[Body], pulls: &mut [[f32; 4]]) {
    let own = &bodies[id()];
    let mut sum = [0.0; 4];
    for other in bodies {
        let (dx, dy, dz) = (other.x - own.x, other.y - own.y, other.z - own.z);
        let closeness = rsqrt(dx * dx + dy * dy + dz * dz + 0.01);
        let strength = other.mass * closeness * closeness * closeness;
        sum = [sum[0] + dx * strength, sum[1] + dy * strength, sum[2] + dz * strength, 0.0];
    }
    pulls[id()] = sum;
}

#![no_std]
use scoria::*;

/// Gives each point the number of its nearest centre.
#[no_mangle]
pub fn assign(points: &[[f32; 2]], centres: &[[f32; 2]], nearest: &mut [u32]) {
    let [x, y] = points[id()];
    let (mut best, mut least) = (0, f32::MAX);
    for (index, centre) in centres.iter().enumerate() {
        let (dx, dy) = (centre[0] - x, centre[1] - y);
        let distance = dx * dx + dy * dy;
        if distance < least {
            (best, least) = (index, distance);
        }
    }
    nearest[id()] = best as u32;
}

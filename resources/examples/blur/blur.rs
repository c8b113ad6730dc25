//! A blur in two passes, one along the rows and one down the columns. It is
//! all safe Rust: take out a `min`, and the run reports the line whose index
//! went out of range.
#![no_std]
use scoria::*;

type Pixel = [u8; 4];

#[no_mangle]
pub fn blur(
    from: &[Pixel],
    to: &mut [Pixel],
    radius: i32,
    step_x: i32,
    step_y: i32,
) {
    let (width, height) = (threads::x() as i32, threads::y() as i32);
    let mut sums = [0u32; 4];
    let mut total = 0;
    for offset in -radius..radius + 1 {
        let x = (global_id::x() as i32 + offset * step_x).max(0).min(width - 1);
        let y =
            (global_id::y() as i32 + offset * step_y).max(0).min(height - 1);
        // A triangle of weights, which is close to a bell.
        let weight = (radius + 1 - offset.abs()) as u32;
        let pixel = from[(y * width + x) as usize];
        for channel in 0..4 {
            sums[channel] += weight * pixel[channel] as u32;
        }
        total += weight;
    }
    to[id()] = sums.map(|sum| ((sum + total / 2) / total) as u8);
}

/// Something to blur: rings that crowd together away from the corner, so the
/// blur's reach shows.
#[no_mangle]
pub fn draw(picture: &mut [Pixel]) {
    const COLOURS: [Pixel; 4] = [
        [255, 190, 70, 255],
        [226, 68, 60, 255],
        [24, 26, 58, 255],
        [52, 160, 190, 255],
    ];
    let (x, y) = (global_id::x(), global_id::y());
    picture[id()] = COLOURS[(x * x + y * y) / 6000 % COLOURS.len()];
}

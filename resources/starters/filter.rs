//! Blurs a picture: each pixel becomes the mean of the square around it.
//! Drop a picture of your own on the window, and the sizes follow it.
#![no_std]
use scoria::*;

type Pixel = [u8; 4];

#[no_mangle]
pub fn filter(
    input: &[Pixel],
    output: &mut [Pixel],
    width: i32,
    height: i32,
    radius: i32,
) {
    let (x, y) = (global_id::x() as i32, global_id::y() as i32);
    let (mut sums, mut count) = ([0u32; 3], 0);
    for dy in -radius..radius + 1 {
        for dx in -radius..radius + 1 {
            let row = (y + dy).max(0).min(height - 1);
            let column = (x + dx).max(0).min(width - 1);
            let pixel = input[(row * width + column) as usize];
            for channel in 0..3 {
                sums[channel] += pixel[channel] as u32;
            }
            count += 1;
        }
    }
    let [r, g, b] = sums.map(|sum| (sum / count) as u8);
    output[id()] = [r, g, b, 255];
}

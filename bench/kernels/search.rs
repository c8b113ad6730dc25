#![no_std]
use scoria::*;

/// The first place in this invocation's stretch of the text where the pattern occurs. A 0 ends the stretch.
#[no_mangle]
pub fn search(text: &[u32], pattern: &[u32], found: &mut [u32], stretch: usize) {
    found[id()] = find(text, pattern, id() * stretch, stretch);
}

fn find(text: &[u32], pattern: &[u32], first: usize, stretch: usize) -> u32 {
    'places: for place in first..first + stretch {
        for offset in 0..pattern.len() {
            let symbol = text[place + offset];
            if symbol == 0 {
                return u32::MAX - 1;
            }
            if symbol != pattern[offset] {
                continue 'places;
            }
        }
        return place as u32;
    }
    u32::MAX
}

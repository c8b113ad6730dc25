//! Batcher's bitonic sorting network. In one pass, each invocation puts one
//! pair of keys in order. Sorting 2ⁿ keys takes n stages of 1, 2, … n passes.
#![no_std]
use scoria::*;

#[no_mangle]
pub fn sort_pass(keys: &mut [u32], pass: u32) {
    let (stage, pass_in_stage) = locate(pass);
    if stage >= keys.len().trailing_zeros() {
        return; // They are sorted.
    }
    let distance = 1 << (stage - pass_in_stage);

    // The pair's indices are this invocation's number with a 0 and a 1 put in
    // at that bit.
    let below = id() & (distance - 1);
    let low = (id() - below) * 2 + below;
    let high = low + distance;

    // A stage leaves runs that rise and fall in turn, which the next stage
    // merges.
    let rising = low & (2 << stage) == 0;
    if (keys[low] > keys[high]) == rising {
        keys.swap(low, high);
    }
}

/// Which stage a pass belongs to, and its place there.
fn locate(mut pass: u32) -> (u32, u32) {
    let mut stage = 0;
    while pass > stage {
        stage += 1;
        pass -= stage;
    }
    (stage, pass)
}

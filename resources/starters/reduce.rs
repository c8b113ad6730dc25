//! Sums an array. Each workgroup writes one sum, so the experiment runs this
//! twice: on the input, and then with a single workgroup on those sums.
#![no_std]
use core::cell::Cell;
use scoria::*;

const GROUP: usize = 64;

/// The workgroup shares `partial`, so its elements are cells.
#[no_mangle]
pub fn reduce(input: &[f32], sums: &mut [f32], partial: &[Cell<f32>; GROUP]) {
    let lane = local_index();

    // Each invocation adds up its share of the input.
    let (mut sum, mut i) = (0.0, id());
    while i < input.len() {
        sum += input[i];
        i += threads::x();
    }
    partial[lane].set(sum);

    // Then half of them add in the other half's sums, until one is left.
    let mut half = GROUP / 2;
    while half > 0 {
        barrier();
        if lane < half {
            partial[lane].set(partial[lane].get() + partial[lane + half].get());
        }
        half /= 2;
    }
    if lane == 0 {
        sums[group_id::x()] = partial[0].get();
    }
}

//! Runs once for each element. Change the formula, and run it again.
#![no_std]
use scoria::*;

#[no_mangle]
pub fn map(input: &[f32], output: &mut [f32], gain: f32) {
    let x = input[id()];
    output[id()] = gain * x * x;
}

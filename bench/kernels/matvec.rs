#![no_std]
use scoria::*;

/// A dense matrix, stored by rows, times a vector.
#[no_mangle]
pub fn multiply(matrix: &[f32], x: &[f32], y: &mut [f32]) {
    let row = &matrix[id() * x.len()..][..x.len()];
    y[id()] = row.iter().zip(x).map(|(a, b)| a * b).sum();
}

//! Sums a buffer in three stages, each with fewer and dearer additions than
//! the one before.
#![no_std]
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use scoria::*;

#[no_mangle]
pub fn sum(values: &[u32], total: &AtomicU32, group_total: &AtomicU32) {
    // Each invocation takes every `threads`-th value, so that neighbours read
    // neighbouring words.
    let mut own = 0u32;
    let mut index = id();
    while index < values.len() {
        own = own.wrapping_add(values[index]);
        index += threads::x();
    }

    // A subgroup adds its lanes in registers, and one of them adds that to
    // workgroup memory.
    let lanes = subgroup::reduce_add(own);
    if subgroup::elect() {
        group_total.fetch_add(lanes, Relaxed);
    }

    // Only one invocation in each workgroup touches the word that the whole
    // device shares.
    barrier();
    if local_index() == 0 {
        total.fetch_add(group_total.load(Relaxed), Relaxed);
    }
}

//! SHA-256 (FIPS 180-4) of each invocation's number, written in decimal. It is
//! a small proof of work too: the lowest number whose digest starts with
//! enough zero bits wins.
#![no_std]
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use scoria::*;

#[no_mangle]
pub fn search(digests: &mut [[u32; 8]], zero_bits: u32, winner: &AtomicU32) {
    let digest = compress(padded_decimal(id() as u32));
    digests[id()] = digest;
    if digest[0].leading_zeros() >= zero_bits {
        winner.fetch_min(id() as u32, Relaxed);
    }
}

/// The message's only block: its digits, a one bit, zeros, and its length in
/// bits.
fn padded_decimal(mut number: u32) -> [u32; 16] {
    let mut block = [0; 16];
    block[0] = 0x80 << 24;
    loop {
        // Digits come last first, so each pushes the others along by a byte.
        // Ten fit in three words.
        block[2] = block[2] >> 8 | block[1] << 24;
        block[1] = block[1] >> 8 | block[0] << 24;
        block[0] = block[0] >> 8 | (b'0' as u32 + number % 10) << 24;
        block[15] += 8;
        number /= 10;
        if number == 0 {
            return block;
        }
    }
}

fn compress(mut words: [u32; 16]) -> [u32; 8] {
    let mut state = START;
    for round in 0..64 {
        // The schedule needs only its last 16 words, so it reuses the block.
        if round >= 16 {
            let (early, late) =
                (words[(round + 1) % 16], words[(round + 14) % 16]);
            words[round % 16] = sum(&[
                words[round % 16],
                early.rotate_right(7) ^ early.rotate_right(18) ^ early >> 3,
                words[(round + 9) % 16],
                late.rotate_right(17) ^ late.rotate_right(19) ^ late >> 10,
            ]);
        }
        let [a, b, c, d, e, f, g, h] = state;
        let choice = (e & f) ^ (!e & g);
        let majority = (a & b) ^ (a & c) ^ (b & c);
        let mixed_e =
            e.rotate_right(6) ^ e.rotate_right(11) ^ e.rotate_right(25);
        let mixed_a =
            a.rotate_right(2) ^ a.rotate_right(13) ^ a.rotate_right(22);
        let fresh =
            sum(&[h, mixed_e, choice, ROUNDS[round], words[round % 16]]);
        state = [
            sum(&[fresh, mixed_a, majority]),
            a,
            b,
            c,
            sum(&[d, fresh]),
            e,
            f,
            g,
        ];
    }
    for (word, start) in state.iter_mut().zip(START) {
        *word = word.wrapping_add(start);
    }
    state
}

fn sum(words: &[u32]) -> u32 {
    words.iter().fold(0, |total, word| total.wrapping_add(*word))
}

/// The fractions of the square roots of the first 8 primes.
const START: [u32; 8] = [
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c,
    0x1f83d9ab, 0x5be0cd19,
];

/// The fractions of the cube roots of the first 64 primes.
const ROUNDS: [u32; 64] = [
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1,
    0x923f82a4, 0xab1c5ed5, 0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3,
    0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174, 0xe49b69c1, 0xefbe4786,
    0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147,
    0x06ca6351, 0x14292967, 0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13,
    0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85, 0xa2bfe8a1, 0xa81a664b,
    0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a,
    0x5b9cca4f, 0x682e6ff3, 0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208,
    0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
];

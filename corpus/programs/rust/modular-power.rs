// Raises a 256-bit number to a 64-bit power, modulo another. An invocation takes over 500,000 loop turns.
#![no_main]
mod entry;
use entry::Output;
use std::cmp::Ordering;

/// The least significant limb is first. The last one is room for a carry.
#[derive(Clone, Copy)]
struct Big([u32; 9]);

impl Big {
    fn from_bytes(bytes: &[u8]) -> Big {
        let mut limbs = [0; 9];
        for (limb, four) in limbs.iter_mut().zip(bytes.chunks_exact(4)) {
            *limb = u32::from_le_bytes(four.try_into().unwrap());
        }
        Big(limbs)
    }

    fn add_modulo(mut self, other: &Big, modulus: &Big) -> Big {
        let mut carry = 0u64;
        for (limb, &added) in self.0.iter_mut().zip(&other.0) {
            carry += u64::from(*limb) + u64::from(added);
            *limb = carry as u32;
            carry >>= 32;
        }
        if self.0.iter().rev().cmp(modulus.0.iter().rev()) != Ordering::Less {
            let mut borrow = 0i64;
            for (limb, &taken) in self.0.iter_mut().zip(&modulus.0) {
                borrow += i64::from(*limb) - i64::from(taken);
                *limb = borrow as u32;
                borrow >>= 32;
            }
        }
        self
    }

    fn multiply_modulo(&self, other: &Big, modulus: &Big) -> Big {
        let mut product = Big([0; 9]);
        for bit in (0..256).rev() {
            product = product.add_modulo(&product, modulus);
            if other.0[bit / 32] >> (bit % 32) & 1 == 1 {
                product = product.add_modulo(self, modulus);
            }
        }
        product
    }
}

fn program(data: &[u8], out: &mut Output) {
    let base = Big::from_bytes(&data[..28]);
    let mut modulus = Big::from_bytes(&data[32..64]);
    modulus.0[7] |= 1 << 31;
    let exponent = u64::from_le_bytes(data[64..72].try_into().unwrap());
    let mut power = Big::from_bytes(&[1, 0, 0, 0]);
    for bit in (0..64).rev() {
        power = power.multiply_modulo(&power, &modulus);
        if exponent >> bit & 1 == 1 {
            power = power.multiply_modulo(&base, &modulus);
        }
    }
    power.0.iter().for_each(|&limb| out.word(limb));
}

use core::cell::Cell;
use core::fmt::Write;
use core::sync::atomic::{AtomicU32, Ordering};
use std::collections::BTreeMap;

/// Gives the body this invocation's 16 words of each buffer. See ../corpus.test.ts.
macro_rules! kernel {
    ($name:ident($input:ident, $output:ident $(, $shared:ident)?) $body:block) => {
        #[no_mangle]
        pub unsafe fn $name(input: *const [u32; 16], output: *mut [u32; 16], _shared: *const [Cell<u32>; 256]) {
            let ($input, $output) = (&*input.add(scoria::id()), &mut *output.add(scoria::id()));
            $(let $shared = &*_shared;)?
            $body
        }
    };
}

kernel!(iterators(input, output) {
    for (to, pair) in output.iter_mut().zip(input.windows(2).rev().filter(|pair| pair[0] < pair[1])) {
        *to = pair[1].wrapping_sub(pair[0]).rotate_left(pair[0]);
    }
    output[15] = input.chunks(3).map(|chunk| chunk.iter().fold(0u32, |a, &b| a.saturating_add(b))).min().unwrap();
});

kernel!(sorting(input, output) {
    let mut items = *input;
    items[..input[0] as usize % 17].sort_unstable_by_key(|item| item % 1009);
    items.rotate_left(input[1] as usize % 16);
    output.copy_from_slice(&items);
});

enum Shape { Circle(f32), Box { width: u16, height: u8 }, Nothing }

fn parse(word: u32) -> Result<Shape, u8> {
    match word % 5 {
        0 | 1 => Ok(Shape::Circle((word >> 8) as f32 / 1e6)),
        2 => Ok(Shape::Box { width: (word >> 8) as u16, height: u8::try_from(word >> 23).map_err(|_| 1)? }),
        3 => Ok(Shape::Nothing),
        _ => Err(word as u8),
    }
}

kernel!(enums(input, output) {
    for (to, shape) in output.iter_mut().zip(input.map(parse)) {
        *to = match shape {
            Ok(Shape::Circle(radius)) => (radius * radius * core::f32::consts::PI).to_bits(),
            Ok(Shape::Box { width, height }) => u32::from(width) * u32::from(height),
            Ok(Shape::Nothing) => continue,
            Err(code) => code.into(),
        };
    }
});

kernel!(trait_objects(input, output) {
    let (offset, mut total) = (input[0], 0u32);
    let steps: [&mut dyn FnMut(u32) -> u32; 3] = [&mut |x| x ^ offset, &mut |x| x.swap_bytes(), &mut |x| { total = total.wrapping_add(x); total }];
    for i in 0..16 {
        output[i] = steps[input[i] as usize % 3](input[15 - i]);
    }
});

kernel!(wide_arithmetic(input, output) {
    let wide = |at: usize| input[at..at + 4].iter().fold(0u128, |sum, &word| sum << 32 | u128::from(word));
    let result = wide(0).wrapping_mul(wide(4)) / (wide(8) >> (input[12] % 120) | 1);
    for (to, bytes) in output.iter_mut().zip(result.to_le_bytes().chunks_exact(4)) {
        *to = u32::from_be_bytes(bytes.try_into().unwrap());
    }
});

kernel!(software_maths(input, output) {
    let x = input[0] as f32 / 1e8;
    for (to, value) in output.iter_mut().zip([x.sin(), x.exp(), x.ln(), x.powf(0.3), x % 0.7, x.round(), x.max(9.0)]) {
        *to = value.to_bits();
    }
});

kernel!(heap(input, output) {
    let mut odd: Vec<u32> = input.iter().copied().filter(|word| word & 1 == 1).collect();
    odd.dedup_by_key(|word| *word >> 30);
    output[..odd.len()].copy_from_slice(&odd);
});

kernel!(tree_map(input, output) {
    let mut counts = BTreeMap::new();
    for word in input {
        *counts.entry(word % 13).or_insert(0) += 1;
    }
    for (to, (key, count)) in output.iter_mut().zip(counts) {
        *to = key << 8 | count;
    }
});

struct Text<'a>(core::slice::IterMut<'a, u32>);

impl Write for Text<'_> {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        text.chars().try_for_each(|letter| self.0.next().map(|to| *to = letter.into()).ok_or(core::fmt::Error))
    }
}

kernel!(formatting(input, output) {
    let _ = write!(Text(output.iter_mut()), "{:>5}é{:x}", input[0] as i16, input[1]);
});

kernel!(barriers_and_atomics(input, output, shared) {
    let local = scoria::local_index();
    let counter = &*shared[200].as_ptr().cast::<AtomicU32>();
    shared[local].set(input[0]);
    for step in (0..5).map(|power| 1 << power) {
        scoria::barrier();
        let other = if local >= step { shared[local - step].get() } else { 0 };
        scoria::barrier();
        if local >= step {
            shared[local].set(shared[local].get().max(other));
        }
    }
    counter.fetch_add(input[1] % 10, Ordering::Relaxed);
    scoria::barrier();
    output[..2].copy_from_slice(&[shared[local].get(), counter.load(Ordering::Relaxed)]);
});

kernel!(trap_indexing(input, output) {
    for i in 0..4 {
        output[i] = input[input[i] as usize % 17];
    }
});

kernel!(trap_unwrapping(input, output) {
    output[0] = 1;
    output[1] = input[0].checked_add(input[1]).expect("overflow") / (input[2] % 9);
});

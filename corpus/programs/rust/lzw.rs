// LZW compression with a HashMap, and the decompression that undoes it.
#![no_main]
mod entry;
use entry::Output;
use std::collections::HashMap;

fn compress(data: &[u8]) -> Vec<u16> {
    let mut phrases: HashMap<(u16, u8), u16> = HashMap::new();
    let mut codes = Vec::new();
    let mut current = u16::from(data[0]);
    for &byte in &data[1..] {
        if let Some(&longer) = phrases.get(&(current, byte)) {
            current = longer;
        } else {
            codes.push(current);
            phrases.insert((current, byte), 256 + phrases.len() as u16);
            current = byte.into();
        }
    }
    codes.push(current);
    codes
}

fn decompress(codes: &[u16]) -> Vec<u8> {
    let mut data = Vec::new();
    // A phrase is what one code gave, and the first byte of the next.
    let mut phrases = Vec::<std::ops::Range<usize>>::new();
    for &code in codes {
        let start = data.len();
        match usize::from(code).checked_sub(256) {
            None => data.push(code as u8),
            Some(phrase) => phrases[phrase].clone().for_each(|at| data.push(data[at])),
        }
        phrases.push(start..data.len() + 1);
    }
    data
}

fn program(data: &[u8], out: &mut Output) {
    let codes = compress(data);
    assert_eq!(decompress(&codes), data);
    out.word(codes.len() as u32);
    for code in codes {
        out.bytes(&code.to_le_bytes());
    }
}

// SHA3-256, with the rotations and round constants worked out from their definitions.
#![no_main]
mod entry;
use entry::Output;

const RATE: usize = 136;

fn permute(lanes: &mut [[u64; 5]; 5]) {
    let mut register = 1u8;
    for _ in 0..24 {
        let parity = lanes.map(|column| column.iter().fold(0, |sum, lane| sum ^ lane));
        for (x, column) in lanes.iter_mut().enumerate() {
            let mix = parity[(x + 4) % 5] ^ parity[(x + 1) % 5].rotate_left(1);
            column.iter_mut().for_each(|lane| *lane ^= mix);
        }
        let mut moved = *lanes;
        let (mut x, mut y) = (1, 0);
        for step in 1..=24 {
            let next = (2 * x + 3 * y) % 5;
            moved[y][next] = lanes[x][y].rotate_left(step * (step + 1) / 2);
            (x, y) = (y, next);
        }
        for x in 0..5 {
            for y in 0..5 {
                lanes[x][y] = moved[x][y] ^ (!moved[(x + 1) % 5][y] & moved[(x + 2) % 5][y]);
            }
        }
        for bit in 0..7 {
            lanes[0][0] ^= u64::from(register & 1) << ((1 << bit) - 1);
            register = register << 1 ^ if register >= 0x80 { 0x71 } else { 0 };
        }
    }
}

fn program(data: &[u8], out: &mut Output) {
    let mut padded = data.to_vec();
    padded.push(0x06);
    padded.resize((data.len() / RATE + 1) * RATE, 0);
    *padded.last_mut().unwrap() |= 0x80;
    let mut lanes = [[0; 5]; 5];
    for block in padded.chunks(RATE) {
        for (at, eight) in block.chunks(8).enumerate() {
            lanes[at % 5][at / 5] ^= u64::from_le_bytes(eight.try_into().unwrap());
        }
        permute(&mut lanes);
    }
    for column in &lanes[..4] {
        out.bytes(&column[0].to_le_bytes());
    }
}

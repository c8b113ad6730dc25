#![no_std]
use scoria::*;

/// The remainder of each four bits under CRC-32's polynomial.
static TABLE: [u32; 16] = [
    0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4, 0x4db26158, 0x5005713c,
    0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c, 0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
];

buffer!(words: u32 = 0, 0);
buffer!(checksums: u32 = 0, 1);

#[no_mangle]
pub fn crc(length: usize) {
    let mut crc = !0;
    for index in 0..length {
        crc ^= words::load(id() * length + index);
        for _ in 0..8 {
            crc = TABLE[crc as usize & 15] ^ crc >> 4;
        }
    }
    checksums::store(id(), !crc);
}

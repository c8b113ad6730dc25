// Gives `program` one record of input and one of output: as a kernel in WebAssembly, and as a filter natively.

const INPUT_BYTES: usize = 1024;
const OUTPUT_BYTES: usize = 2048;

/// Appends to a record, and panics if that is full.
pub struct Output<'a>(&'a mut [u8]);

#[allow(dead_code)]
impl Output<'_> {
    pub fn bytes(&mut self, bytes: &[u8]) {
        let (head, rest) = std::mem::take(&mut self.0).split_at_mut(bytes.len());
        head.copy_from_slice(bytes);
        self.0 = rest;
    }

    pub fn word(&mut self, value: u32) {
        self.bytes(&value.to_le_bytes());
    }

    pub fn double(&mut self, value: f64) {
        self.bytes(&value.to_le_bytes());
    }
}

#[allow(dead_code)]
pub fn text(data: &[u8]) -> &str {
    std::str::from_utf8(data).unwrap()
}

fn answer(input: &[u8; INPUT_BYTES], output: &mut [u8; OUTPUT_BYTES]) {
    let size = u32::from_le_bytes(input[..4].try_into().unwrap()) as usize;
    crate::program(&input[4..4 + size], &mut Output(output));
}

#[cfg(target_arch = "wasm32")]
#[no_mangle]
pub unsafe fn run(input: *const [u8; INPUT_BYTES], output: *mut [u8; OUTPUT_BYTES]) {
    let id = crate::scoria::id();
    answer(&*input.add(id), &mut *output.add(id));
}

#[cfg(not(target_arch = "wasm32"))]
#[no_mangle]
pub extern "C" fn main() -> i32 {
    use std::io::{Read, Write};
    let mut input = [0; INPUT_BYTES];
    while std::io::stdin().read_exact(&mut input).is_ok() {
        let mut output = [0; OUTPUT_BYTES];
        answer(&input, &mut output);
        std::io::stdout().write_all(&output).unwrap();
    }
    std::io::stdout().flush().unwrap();
    0
}

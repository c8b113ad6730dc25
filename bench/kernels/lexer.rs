#![no_std]
use scoria::*;

enum State {
    Space,
    Word,
    Number,
    Quoted,
    Escaped,
}

/// Counts the words and strings in a line, and adds up its numbers. Neighbouring lines are in different states.
#[no_mangle]
pub fn lex(text: &[u32], totals: &mut [u32], width: usize) {
    let (mut state, mut number, mut total) = (State::Space, 0u32, 0u32);
    for &symbol in &text[id() * width..][..width] {
        let digit = symbol.wrapping_sub(48);
        match state {
            State::Space if digit < 10 => (state, number) = (State::Number, digit),
            State::Space if symbol == 34 => state = State::Quoted,
            State::Space if symbol >= 65 => state = State::Word,
            State::Word if symbol < 48 => (state, total) = (State::Space, total + 1),
            State::Number if digit < 10 => number = number.wrapping_mul(10) + digit,
            State::Number => (state, total) = (State::Space, total.wrapping_add(number)),
            State::Quoted if symbol == 92 => state = State::Escaped,
            State::Quoted if symbol == 34 => (state, total) = (State::Space, total + 1000),
            State::Escaped => state = State::Quoted,
            _ => {}
        }
    }
    totals[id()] = total;
}

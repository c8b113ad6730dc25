// Parses a formula in x to a tree of boxed closures, and tabulates it.
#![no_main]
mod entry;
use entry::{text, Output};
use std::iter::Peekable;
use std::str::Chars;

type Formula = Box<dyn Fn(i64) -> Option<i64>>;

struct Parser<'a>(Peekable<Chars<'a>>);

impl Parser<'_> {
    fn sum(&mut self) -> Formula {
        let mut left = self.product();
        while let Some(sign) = self.0.next_if(|sign| "+-".contains(*sign)) {
            left = combine(left, sign, self.product());
        }
        left
    }

    fn product(&mut self) -> Formula {
        let mut left = self.atom();
        while let Some(sign) = self.0.next_if(|sign| "*/".contains(*sign)) {
            left = combine(left, sign, self.atom());
        }
        left
    }

    fn atom(&mut self) -> Formula {
        match self.0.next().expect("an operand") {
            'x' => Box::new(Some),
            '(' => {
                let inner = self.sum();
                assert_eq!(self.0.next(), Some(')'));
                inner
            }
            first => {
                let mut digits = String::from(first);
                while let Some(digit) = self.0.next_if(char::is_ascii_digit) {
                    digits.push(digit);
                }
                let value = digits.parse().expect("a number");
                Box::new(move |_| Some(value))
            }
        }
    }
}

fn combine(left: Formula, sign: char, right: Formula) -> Formula {
    match sign {
        '+' => Box::new(move |x| left(x)?.checked_add(right(x)?)),
        '-' => Box::new(move |x| left(x)?.checked_sub(right(x)?)),
        '*' => Box::new(move |x| left(x)?.checked_mul(right(x)?)),
        _ => Box::new(move |x| left(x)?.checked_div(right(x)?)),
    }
}

fn program(data: &[u8], out: &mut Output) {
    let formula = Parser(text(data).chars().peekable()).sum();
    for x in -8..=8 {
        out.bytes(&formula(x).unwrap_or(i64::MIN).to_le_bytes());
    }
}

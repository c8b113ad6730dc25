//! `print!` and its kin, which the standard library discards on this target and `core` lacks. Scoria puts this module
//! before a kernel's first item, so that these macros hide the standard ones.
#![allow(dead_code, unused_macros)]

use core::any::type_name;
use core::fmt::{Arguments, Result, Write};

#[link(wasm_import_module = "spv")]
extern "C" {
    fn can_print() -> i32;
    fn print_from_here();
    fn print_text(text: *const u8, length: usize);
    #[link_name = "print_decimal.i64"]
    fn print_i64(value: i64);
    #[link_name = "print_decimal.u64"]
    fn print_u64(value: u64);
    #[link_name = "print_decimal.f32"]
    fn print_f32(value: f32);
    #[link_name = "print_decimal.f64"]
    fn print_f64(value: f64);
}

struct Output;

impl Write for Output {
    #[inline(always)]
    fn write_str(&mut self, text: &str) -> Result {
        unsafe { print_text(text.as_ptr(), text.len()) };
        Ok(())
    }
}

#[inline(always)]
pub fn print(arguments: Arguments, end: &str) {
    if unsafe { can_print() } == 0 {
        return;
    }
    let _ = match arguments.as_str() {
        Some(text) => Output.write_str(text),
        None => {
            unsafe { print_from_here() };
            Output.write_fmt(arguments)
        }
    };
    if !end.is_empty() {
        let _ = Output.write_str(end);
    }
}

// `core::fmt` makes any kernel a large program. So where a format has only `{}`, and each argument is of a primitive type,
// the values go to the host as they are.

pub const MOST_HOLES: usize = 16;

/// Where each of a format's `count` holes starts, if they are all `{}` and it has no other braces.
pub const fn plain_holes(format: &str, count: usize) -> Option<[usize; MOST_HOLES]> {
    let bytes = format.as_bytes();
    let (mut holes, mut found, mut next) = ([0; MOST_HOLES], 0, 0);
    while next < bytes.len() {
        if bytes[next] == b'{' && next + 1 < bytes.len() && bytes[next + 1] == b'}' && found < MOST_HOLES {
            holes[found] = next;
            found += 1;
            next += 1;
        } else if bytes[next] == b'{' || bytes[next] == b'}' {
            return None;
        }
        next += 1;
    }
    if found == count { Some(holes) } else { None }
}

#[inline(always)]
pub fn print_part(text: &str, start: usize, end: usize) {
    if start < end {
        unsafe { print_text(text.as_ptr().add(start), end - start) }
    }
}

/// Rust cannot overload on types without bounds, so this compares their names. The optimiser folds single bytes, but not
/// always the `memcmp` of `==`. The longest name of a `Plain` type is `&isize`.
#[inline(always)]
fn is_same<T: ?Sized, Plain>() -> bool {
    let (name, plain) = (type_name::<T>().as_bytes(), type_name::<Plain>().as_bytes());
    macro_rules! agree_at {
        ($($index:literal)*) => { $(($index >= plain.len() || name[$index] == plain[$index]))&&* };
    }
    name.len() == plain.len() && agree_at!(0 1 2 3 4 5)
}

macro_rules! plain_types {
    ($($($type:ty),* => |$value:ident| $print:expr;)*) => {
        #[inline(always)]
        pub fn is_plain<T: ?Sized>(_: &T) -> bool {
            $($(is_same::<T, $type>() || is_same::<T, &$type>() ||)*)* false
        }

        #[inline(always)]
        pub fn print_plain<T: ?Sized>(value: &T) {
            let address = value as *const T as *const u8;
            $($(unsafe {
                let is_reference = is_same::<T, &$type>();
                if is_reference || is_same::<T, $type>() {
                    let $value = if is_reference { **(address as *const &$type) } else { *(address as *const $type) };
                    $print
                }
            })*)*
        }
    };
}

plain_types! {
    i8, i16, i32, i64, isize => |value| print_i64(value as i64);
    u8, u16, u32, u64, usize => |value| print_u64(value as u64);
    f32 => |value| print_f32(value);
    f64 => |value| print_f64(value);
    &str => |value| print_part(value, 0, value.len());
    bool => |value| if value { print_part("true", 0, 4) } else { print_part("false", 0, 5) };
}

/// Evaluates the arguments one by one, up to any named one, and then prints them.
// Rust gives a macro's code the line of its use up to 1.79, and from then on only if asked. It has had `multivalue`
// since 1.82.
#[cfg_attr(target_feature = "multivalue", collapse_debuginfo(yes))]
macro_rules! scoria_print {
    ($end:literal [$($value:ident)*] $format:literal $(,)?) => {{
        use $crate::scoria_print as scoria_output;
        const SCORIA_HOLES: ::core::option::Option<[usize; scoria_output::MOST_HOLES]> =
            scoria_output::plain_holes($format, <[&str]>::len(&[$(stringify!($value)),*]));
        match SCORIA_HOLES {
            #[allow(unused_mut, unused_variables, unused_assignments)]
            ::core::option::Option::Some(holes) if true $(&& scoria_output::is_plain($value))* => {
                let (mut start, mut hole) = (0, 0);
                $(
                    scoria_output::print_part($format, start, holes[hole]);
                    scoria_output::print_plain($value);
                    start = holes[hole] + 2;
                    hole += 1;
                )*
                scoria_output::print_part(concat!($format, $end), start, concat!($format, $end).len())
            }
            _ => scoria_output::print(format_args!($format $(, *$value)*), $end),
        }
    }};
    ($end:literal [$($value:ident)*] $format:literal, $name:ident = $($rest:tt)*) => {
        $crate::scoria_print::print(format_args!($format $(, *$value)*, $name = $($rest)*), $end)
    };
    ($end:literal [$($value:ident)*] $format:literal, $next:expr $(, $($rest:tt)*)?) => {
        match &$next {
            value => scoria_print!($end [$($value)* value] $format $(, $($rest)*)?),
        }
    };
    ($end:literal [] $($argument:tt)*) => { $crate::scoria_print::print(format_args!($($argument)*), $end) };
}

#[cfg_attr(target_feature = "multivalue", collapse_debuginfo(yes))]
macro_rules! print {
    ($($argument:tt)*) => { scoria_print!("" [] $($argument)*) };
}

#[cfg_attr(target_feature = "multivalue", collapse_debuginfo(yes))]
macro_rules! println {
    () => { print!("\n") };
    ($($argument:tt)*) => { scoria_print!("\n" [] $($argument)*) };
}

#[cfg_attr(target_feature = "multivalue", collapse_debuginfo(yes))]
macro_rules! eprint {
    ($($argument:tt)*) => { print!($($argument)*) };
}

#[cfg_attr(target_feature = "multivalue", collapse_debuginfo(yes))]
macro_rules! eprintln {
    ($($argument:tt)*) => { println!($($argument)*) };
}

#[cfg_attr(target_feature = "multivalue", collapse_debuginfo(yes))]
macro_rules! dbg {
    () => { println!("[{}]", line!()) };
    ($value:expr $(,)?) => {
        match $value {
            value => {
                println!("{} = {:#?}", stringify!($value), &value);
                value
            }
        }
    };
    ($($value:expr),+ $(,)?) => { ($(dbg!($value)),+,) };
}

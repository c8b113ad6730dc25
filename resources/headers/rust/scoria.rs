//! The imports that a kernel written in Rust can use. Scoria adds this module to every kernel.
//!
//! A kernel is a `#[no_mangle] pub fn`. A slice parameter takes two arguments: a buffer and its length.
//! Memory that other invocations change during the kernel must be `&[Cell<T>]` or `&[AtomicU32]`, because
//! `&[T]` and `&mut [T]` promise the optimiser that nothing else writes it.
#![allow(dead_code, unused_macros, unused_imports)]

/// Declares each import as a safe function.
macro_rules! imports {
    ($($(#[$doc:meta])* $visible:vis fn $function:ident($($name:ident: $type:ty),*) $(-> $result:ty)? = $import:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $visible fn $function($($name: $type),*) $(-> $result)? {
            #[allow(clashing_extern_declarations)]
            #[link(wasm_import_module = "spv")]
            extern "C" {
                #[link_name = $import]
                fn import($($name: $type),*) $(-> $result)?;
            }
            unsafe { import($($name),*) }
        }
    )*};
}

macro_rules! axes {
    ($($name:ident)*) => {$(
        pub mod $name {
            imports! {
                pub fn x() -> usize = concat!(stringify!($name), ".x");
                pub fn y() -> usize = concat!(stringify!($name), ".y");
                pub fn z() -> usize = concat!(stringify!($name), ".z");
            }
        }
    )*};
}

// `global_id::x()`, `threads::y()`, and so on.
axes!(global_id local_id group_id group_size group_count threads);

imports! {
    /// x + y * width + z * width * height
    pub fn id() -> usize = "id";
    /// The same kind of index, within the workgroup.
    pub fn local_index() -> usize = "local_index";
    /// Waits for the whole workgroup, and makes its writes visible.
    pub fn barrier() = "barrier";
}

macro_rules! maths {
    ($($function:ident($($name:ident),*))*) => {
        imports! { $(pub fn $function($($name: f32),*) -> f32 = stringify!($function);)* }
    };
}

// The device's instructions, with no guards. Vulkan bounds their error only for ordinary arguments: `sin(1e10)` may be
// anything, and `tanh(95.0)` may be NaN. The standard library's `x.sin()` is software, and holds for every argument.
maths! {
    sqrt(x) rsqrt(x) sin(x) cos(x) tan(x) asin(x) acos(x) atan(x) sinh(x) cosh(x) tanh(x)
    exp(x) exp2(x) log(x) log2(x) atan2(y, x) pow(x, y) min(x, y) max(x, y) fma(x, y, addend)
}

pub mod subgroup {
    imports! {
        pub fn size() -> usize = "subgroup.size";
        pub fn lane() -> usize = "subgroup.lane";
        pub fn elect() -> bool = "subgroup.elect";
        pub fn any(condition: bool) -> bool = "subgroup.any";
        pub fn all(condition: bool) -> bool = "subgroup.all";
        /// A bit for each of the first 32 lanes.
        pub fn ballot(condition: bool) -> u32 = "subgroup.ballot";
        pub fn ballot64(condition: bool) -> u64 = "subgroup.ballot.i64";
    }

    /// Makes `subgroup::reduce_add(value)` and its like generic over `i32`, `u32` and `f32`.
    macro_rules! on_numbers {
        ($($function:ident($($name:ident)?) = $import:literal $unsigned:literal;)*) => {
            pub trait Number {
                $(fn $function(value: Self $(, $name: usize)?) -> Self;)*
            }
            impl Number for i32 {
                imports! { $(fn $function(value: i32 $(, $name: usize)?) -> i32 = concat!("subgroup.", $import);)* }
            }
            impl Number for u32 {
                imports! { $(fn $function(value: u32 $(, $name: usize)?) -> u32 = concat!("subgroup.", $import, $unsigned);)* }
            }
            impl Number for f32 {
                imports! { $(fn $function(value: f32 $(, $name: usize)?) -> f32 = concat!("subgroup.", $import, ".f32");)* }
            }
            $(
                #[inline(always)]
                pub fn $function<T: Number>(value: T $(, $name: usize)?) -> T {
                    T::$function(value $(, $name)?)
                }
            )*
        };
    }

    // A `scan` includes this lane's value.
    on_numbers! {
        broadcast_first() = "broadcast_first" "";
        shuffle(lane) = "shuffle" "";
        shuffle_xor(mask) = "shuffle_xor" "";
        reduce_add() = "reduce.add" "";
        reduce_mul() = "reduce.mul" "";
        reduce_min() = "reduce.min" "_u";
        reduce_max() = "reduce.max" "_u";
        scan_add() = "scan.add" "";
        scan_mul() = "scan.mul" "";
        scan_min() = "scan.min" "_u";
        scan_max() = "scan.max" "_u";
        exclusive_scan_add() = "exclusive_scan.add" "";
        exclusive_scan_mul() = "exclusive_scan.mul" "";
        exclusive_scan_min() = "exclusive_scan.min" "_u";
        exclusive_scan_max() = "exclusive_scan.max" "_u";
    }

    imports! {
        pub fn reduce_and(value: u32) -> u32 = "subgroup.reduce.and";
        pub fn reduce_or(value: u32) -> u32 = "subgroup.reduce.or";
        pub fn reduce_xor(value: u32) -> u32 = "subgroup.reduce.xor";
        pub fn scan_and(value: u32) -> u32 = "subgroup.scan.and";
        pub fn scan_or(value: u32) -> u32 = "subgroup.scan.or";
        pub fn scan_xor(value: u32) -> u32 = "subgroup.scan.xor";
        pub fn exclusive_scan_and(value: u32) -> u32 = "subgroup.exclusive_scan.and";
        pub fn exclusive_scan_or(value: u32) -> u32 = "subgroup.exclusive_scan.or";
        pub fn exclusive_scan_xor(value: u32) -> u32 = "subgroup.exclusive_scan.xor";
    }
}

/// A buffer by set and binding, in place of a slice. `buffer!(pixels: u32 = 0, 1);` declares
/// `pixels::load(index)`, `pixels::store(index, value)` and `pixels::len()`.
macro_rules! buffer {
    ($name:ident: $type:ty = $set:literal, $binding:literal) => {
        #[allow(dead_code)]
        mod $name {
            const STRIDE: usize = core::mem::size_of::<$type>();
            const _: () = assert!(STRIDE == 4 || STRIDE == 8, "a buffer's element must have 32 or 64 bits");

            #[link(wasm_import_module = "spv")]
            extern "C" {
                #[link_name = concat!("buffer:", $set, ":", $binding, ":load")]
                fn load_at(offset: usize) -> $type;
                #[link_name = concat!("buffer:", $set, ":", $binding, ":store")]
                fn store_at(offset: usize, value: $type);
                #[link_name = concat!("buffer:", $set, ":", $binding, ":size")]
                fn size() -> usize;
            }

            #[inline(always)]
            pub fn load(index: usize) -> $type {
                unsafe { load_at(index * STRIDE) }
            }

            #[inline(always)]
            pub fn store(index: usize, value: $type) {
                unsafe { store_at(index * STRIDE, value) }
            }

            #[inline(always)]
            pub fn len() -> usize {
                unsafe { size() / STRIDE }
            }
        }
    };
}
pub(crate) use buffer;

pub trait Printable {
    fn print(value: Self);
}

macro_rules! printable {
    ($($wide:ident: $($type:ty),*;)*) => {$($(
        impl Printable for $type {
            #[inline(always)]
            fn print(value: $type) {
                imports! { fn print(value: $wide) = concat!("print.", stringify!($wide)); }
                print(value as $wide)
            }
        }
    )*)*};
}

printable! {
    i32: i8, i16, i32, isize;
    u32: bool, u8, u16, u32, usize;
    i64: i64;
    u64: u64;
    f32: f32;
    f64: f64;
}

/// Prints a number. The run lists the values in invocation order.
#[inline(always)]
pub fn print<T: Printable>(value: T) {
    T::print(value)
}

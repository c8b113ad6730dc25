//! Makes a program's `fn main()` the kernel. Scoria adds this module to a file that exports nothing else.

trait Ending {
    fn failed(self) -> bool;
}

impl Ending for () {
    fn failed(self) -> bool {
        false
    }
}

impl<Error> Ending for Result<(), Error> {
    fn failed(self) -> bool {
        self.is_err()
    }
}

#[export_name = "main"]
extern "C" fn run_main() {
    if crate::main().failed() {
        core::arch::wasm32::unreachable()
    }
}

import type { WasmFunction, WasmModule } from "../wasm/module.ts";
import type { Component } from "./components.ts";

// These match plain names, and both of Rust's ways of mangling them.
const HANDLER = /rust_begin_unwind/;
const STANDARD_RUNTIME = /std(::|9)panicking(::|\d+)(rust_)?panic_with_hook/;
/** The functions of Rust's own libraries that only describe a failure and pass it to the handler. */
const RAISERS = new RegExp(
  "^(_ZN\\d|_R\\w+?_\\d)?(core|alloc|std)(::|\\d+)(" +
    [
      "(?<=core(::|9))panicking",
      "panicking(::|\\d+)(begin_panic|rust_panic_with_hook)",
      "(result|option)(::|\\d+)(unwrap|expect)_failed",
      "(slice(::|\\d+)index|str)(::|\\d+)slice_\\w+_fail",
      "raw_vec(::|\\d+)capacity_overflow",
      "alloc(::|\\d+)handle_alloc_error",
    ].join("|") +
    ")",
);
/** `std::panic::set_hook` holds this message, which stays in the data even when the function is inlined. */
const HOOK_MESSAGE = "cannot modify the panic hook";

/**
 * The functions of Rust's panic machinery, where it cannot write a buffer or print. A call of one is compiled as
 * the trap that it ends in. Any other function that ends in a trap is compiled whole, since it may store first.
 */
export function findPanics(module: WasmModule, components: readonly Component[]): Set<number> {
  const { functions } = module;
  const reached = components.flatMap(({ members }) => members).filter((index) => functions[index]!.body);
  const named = reached.filter((index) => isPanicName(functions[index]!.name));
  if (named.length === 0) return new Set();
  const handler = named.map((index) => functions[index]!).find(({ name }) => HANDLER.test(name));
  // The standard library runs the user's code only in a hook, and formats its message only where it can print.
  const isStandard =
    reached.some((index) => STANDARD_RUNTIME.test(functions[index]!.name)) &&
    !functions.some(({ imported }) => imported?.name === "fd_write") &&
    !module.data.some(({ bytes }) => new TextDecoder("latin1").decode(bytes).includes(HOOK_MESSAGE));
  const isHarmless = isStandard || (handler !== undefined && doesNothing(handler));
  return new Set(named.filter((index) => isHarmless || doesNothing(functions[index]!)));
}

export function isPanicName(name: string): boolean {
  return HANDLER.test(name) || RAISERS.test(name);
}

/** The usual handler of a `no_std` program is `loop {}`, which would hang the device where a trap names the line. */
function doesNothing({ body }: WasmFunction): boolean {
  return !body!.instructions.some(({ name }) => /store|atomic|call|^memory\./.test(name));
}

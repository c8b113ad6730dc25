import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { findEntry } from "../../../src/compiler/kernel/entry.ts";
import { decodeModule } from "../../../src/compiler/wasm/decode.ts";
import { buildKernel } from "../../../src/main/toolchain/build.ts";
import { listTools } from "../../../src/main/toolchain/list-tools.ts";
import { Folder } from "../../support/folder.ts";

const folder = new Folder();
afterAll(() => folder.remove());
afterEach(() => vi.unstubAllEnvs());

const build = (name, text, options = {}) => buildKernel({ path: folder.path(name), text, ...options });
const refusal = (building) =>
  building.then(
    () => expect.unreachable(),
    (error) => error.diagnostics ?? Promise.reject(error),
  );

/** Calls the function that Scoria would take for the kernel. */
function call({ bytes }, ...args) {
  const { exportName } = findEntry(decodeModule(bytes));
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports[exportName](...args);
}

const WITH_DEFINES = {
  "k.c": "float f(void) { return ON ? COUNT * SCALE : 0; }",
  "k.rs": `#![no_std]\n/*\nconst SCALE: f32 = 9.0;\n*/\nconst SCALE: f32 =\n 1.0;\nconst COUNT: f32 = 1.0; // not 3;\n#[no_mangle] pub fn f() -> f32 { if ON { COUNT * SCALE } else { 0.0 } }`,
  "k.ts":
    "const SCALE: f32 = 1 // not 3\nconst COUNT: f32 = 1;\nexport function f(): f32 { return ON ? COUNT * SCALE : 0; }",
  "k.wat": `;; (global $SCALE f32 (f32.const 9))
    (global $ON i32 (i32.const 0)) (global $SCALE f32 (f32.const 1))
    (global $COUNT f32 (f32.const 1))
    (func (export "f") (result f32) (select (f32.mul (global.get $COUNT) (global.get $SCALE)) (f32.const 0) (global.get $ON)))`,
};

describe("defines", () => {
  test.each(Object.entries(WITH_DEFINES))("set constants in %s", async (name, text) => {
    expect(call(await build(name, text, { defines: { ON: true, COUNT: 3, SCALE: -0.5 } }))).toBe(-1.5);
  });

  test.each([
    [
      "k.wat",
      '(; a ;) (global $N (export "N") i32 i32.const 1) (func (export "f") (result i32) global.get $N)',
    ],
    ["k.ts", "export function f(): i32 {\n  const N: i32 = 1;\n  return N;\n}"],
    [
      "k.ts",
      "const N = 1;\nfunction g(): i32 {\n  const N = 0;\n  return N;\n}\nexport function f(): i32 { return N + g(); }",
    ],
    ["k.rs", "#![no_std]\n#[no_mangle] pub fn f() -> i32 { const N: i32 = 1; N }"],
  ])("find the constant in %s: %j", async (name, text) => {
    expect(call(await build(name, text, { defines: { N: 7 } }))).toBe(7);
  });

  test("name a type in C++", async () => {
    const text =
      "namespace n { template <class T, int N> struct Pack { T all[N]; }; }\nint f() { return sizeof(ITEM); }";
    expect(call(await build("k.cpp", text, { defines: { ITEM: "n::Pack<unsigned short, 3>" } }))).toBe(6);
  });

  test("reach GLSL", async () => {
    const { bytes, format } = await build(
      "k.comp",
      "#version 450\nlayout(local_size_x = N) in; void main() {}",
      { defines: { N: 77 } },
    );
    expect([format, new Uint32Array(bytes.buffer).includes(77)]).toEqual(["spirv", true]);
  });

  test.each([{ "A -fplugin=x": 1 }, { "-o": 1 }, { A: "1 -o x" }, { A: NaN }])(
    "cannot be %j",
    async (defines) => {
      await expect(build("k.c", "", { defines })).rejects.toThrow(/cannot be a define/);
    },
  );

  test("that are misspelt are pointed out", async () => {
    const { warnings } = await build("k.c", WITH_DEFINES["k.c"], {
      defines: { ON: 1, COUNT: 1, SCALE: 1, SCALF: 2 },
    });
    expect(warnings).toMatchObject([{ message: "the kernel does not use the define SCALF" }]);
  });

  test("are refused where they would do nothing", async () => {
    await expect(build("k.wat", "(module)", { defines: { N: 1 } })).rejects.toThrow(
      /no constant global is named \$N/,
    );
    await expect(build("k.wasm", undefined, { defines: { N: 1 } })).rejects.toThrow(/takes no defines/);
  });
});

describe("errors", () => {
  test.each([
    ["e.c", "int f(void) {\n  /* é😀 */ return nope;\n}", 20],
    ["e.rs", "#[no_mangle] pub fn f() -> i32 {\n  /* é😀 */ return nope;\n}", 20],
    ["e.ts", "export function f(): i32 {\n  /* é😀 */ return nope;\n}", 20],
    ["e.comp", "#version 450\nvoid main() { nope = 1; }", undefined],
  ])("in %s have their line and column", async (name, text, column) => {
    const [{ file, line, message, ...rest }] = await refusal(build(name, text));
    expect([file, line, rest.column, message]).toEqual([
      folder.path(name),
      2,
      column,
      expect.stringContaining("nope"),
    ]);
  });

  test("in C say what to do", async () => {
    const first = async (text) => (await refusal(build("e.c", text)))[0];
    expect(await first("#include <windows.h>")).toMatchObject({
      line: 1,
      help: expect.stringContaining("no operating system"),
    });
    expect((await first("float f(float x) { return sin(x); }")).help).toContain("include the header");
    expect(await first("\nint elsewhere(void);\nint f(void) { return elsewhere(); }")).toMatchObject({
      line: 2,
      message: '"elsewhere" is used but never defined',
    });
  });

  test("name a missing file, a folder and an unknown kind", async () => {
    mkdirSync(folder.path("folder.c"));
    await expect(build("absent.c")).rejects.toThrow(/absent\.c: no such file or folder/);
    await expect(build("folder.c")).rejects.toThrow(/not a file/);
    await expect(build("k.py", "")).rejects.toThrow(/ends in \.wasm, \.wat/);
  });

  test("warnings come with the build", async () => {
    expect((await build("w.c", "int f(void) {\n int x; return x; }")).warnings).toMatchObject([
      { severity: "warning", line: 2 },
    ]);
  });
});

describe("sources", () => {
  test("C links the library functions that it declares itself, and still has one export", async () => {
    const text = `float fmodf(float, float); _Thread_local int two = 2; static int twice(int x) { return two * x; }
      int f(float x, long long big) { long long p; return twice(fmodf(x, 4)) + __builtin_mul_overflow(big, big, &p); }`;
    const built = await build("own.c", text);
    expect([call(built, 7, 3n << 30n), call(built, 7, -(1n << 31n))]).toEqual([7, 6]);
  });

  test("C that chooses its exports keeps its choice", async () => {
    const text =
      'int helper(void) { return 4; }\n__attribute__((export_name("k"))) int f(void) { return helper(); }';
    expect(call(await build("chosen.c", text))).toBe(4);
  });

  test("Rust's heap keeps blocks apart, aligns them and reuses them", async () => {
    const text = `#[repr(align(4096))] struct Wide(u32);
      #[no_mangle] pub fn f(rounds: u32) -> u32 {
        for _ in 0..rounds {
          let lists: Vec<Vec<u32>> = (0..40).map(|n| (0..n * n * 20).map(|i| i ^ n).collect()).collect();
          let wide = Box::new(Wide(7));
          assert!(unsafe { core::ptr::read_volatile(&(&*wide as *const Wide as usize)) } % 4096 == 0 && wide.0 == 7);
          assert!(lists.iter().zip(0..).all(|(list, n)| list.iter().zip(0..).all(|(value, i)| *value == i ^ n)));
        }
        core::arch::wasm32::memory_size(0) as u32
      }`;
    const built = await build("heap.rs", text);
    expect(call(built, 20)).toBe(call(built, 1));
    expect(call(built, 1)).toBeGreaterThan(call(built, 0));
  });

  test("Rust includes files that lie beside the kernel", async () => {
    const parts = [folder.write("part.rs", "const BASE: u32 = 40;"), folder.write("two.bin", "ab")];
    const text = `include!("part.rs");\n#[no_mangle] pub fn f() -> u32 { BASE + include_bytes!( "./two.bin").len() as u32 }`;
    const built = await build("including.rs", text);
    expect([call(built), built.inputs]).toEqual([42, expect.arrayContaining(parts)]);
  });

  test("a Rust program's main is its kernel, and traps if it returns an error", async () => {
    const text = (count) =>
      `fn main() -> Result<(), String> { if ${count} > 1 { Err("no".into()) } else { Ok(()) } }`;
    const [good, bad] = [await build("good.rs", text(1)), await build("bad.rs", text(2))];
    expect([call(good), good.warnings]).toEqual([undefined, []]);
    expect(() => call(bad)).toThrow("unreachable");
  });

  test("Rust warns of output that its standard library discards", async () => {
    const text = `use std::io::{stdout, Write}; // std::println! is not used here
      #[no_mangle] pub fn f() { stdout().flush().unwrap();
        std::println!("a");
        stdout().write_all(b"b").unwrap(); }`;
    expect((await build("lost.rs", text)).warnings).toMatchObject([
      { line: 3, message: expect.stringContaining("discards what std::println prints") },
      { line: 4 },
    ]);
  });

  test("Rust's own panic handler cannot hang the device", async () => {
    const text = `#![no_std]\n#[panic_handler]\nfn stop(_: &core::panic::PanicInfo) -> ! { loop {} }\n#[no_mangle] pub fn f() { panic!() }`;
    const built = await build("loop.rs", text);
    const { functions } = decodeModule(built.bytes);
    expect(functions.flatMap(({ body }) => body.instructions).map(({ name }) => name)).not.toContain("loop");
    expect(() => call(built)).toThrow("unreachable");
  });

  test.each(["-odd name é.C", "-odd name é.RS", "-odd name é.TS", "-odd name é.WAT"])(
    "%s builds from UTF-16 with CRLF",
    async (name) => {
      const text = WITH_DEFINES[`k.${name.split(".")[1].toLowerCase()}`].replaceAll("\n", "\r\n");
      const path = folder.write(`a $folder #1/${name}`, Buffer.from(`\uFEFF${text}`, "utf16le"));
      const built = await buildKernel({ path, defines: { ON: true, COUNT: 2, SCALE: 4 } });
      expect([call(built), built.lines.files, built.inputs]).toEqual([8, [path], [path]]);
    },
  );
});

const INCLUDING = [
  [
    "i.c",
    (file) => `#include <stdint.h>\n#include "${file}.h"\nint f(void) { return N; }`,
    ".h",
    (n) => `enum { N = ${n} };`,
  ],
  [
    "i.rs",
    (file) => `#![no_std]\n#[path = "${file}.rs"] mod m;\n#[no_mangle] pub fn f() -> i32 { m::N }`,
    ".rs",
    (n) => `pub const N: i32 = ${n};`,
  ],
  [
    "i.ts",
    (file) => `import { N } from "./${file}";\nexport function f(): i32 { return N; }`,
    ".ts",
    (n) => `export const N = ${n};`,
  ],
  [
    "i.comp",
    (file) =>
      `#version 450\n#extension GL_GOOGLE_include_directive : require\n#include "${file}.glsl"\nvoid main() {}`,
    ".glsl",
    (n) => `layout(local_size_x = ${n}) in;\n`,
  ],
];

describe.each(INCLUDING)("a file that %s includes", (name, kernel, extension, included) => {
  const mayRead = (path) => path.startsWith(folder.path("served"));

  test("is an input, and a change to it is seen", async () => {
    const path = folder.write(`served/my part${extension}`, included(41));
    const again = () => build(`served/${name}`, kernel("my part"), { mayRead });
    const first = await again();
    expect(first.inputs).toEqual([folder.path(`served/${name}`), path]);
    expect((await again()).bytes).toBe(first.bytes);
    folder.write(`served/my part${extension}`, included(42));
    expect((await again()).bytes).not.toEqual(first.bytes);
  });

  test("is refused and not quoted when it may not be read", async () => {
    for (const contents of [included(41), "int x = private_words private_words;"]) {
      folder.write(`outside${extension}`, contents);
      const told = JSON.stringify(await refusal(build(`served/${name}`, kernel("../outside"), { mayRead })));
      expect(told).toContain("outside the served folder");
      expect(told).not.toContain("private_words");
    }
  });
});

describe.skipIf(process.platform === "win32")("tools", () => {
  function script(name, body) {
    chmodSync(folder.write(name, `#!/bin/sh\n${body}\n`), 0o755);
    return folder.path(name);
  }

  test("one that cannot build WebAssembly is passed over", async () => {
    const useless = script("bin/clang", "exit 1");
    vi.stubEnv("PATH", `${folder.path("bin")}:${process.env.PATH}`);
    const statuses = await listTools();
    expect(statuses).toMatchObject(["clang", "rustc", "glslang"].map((tool) => ({ tool, found: true })));
    expect(statuses[0].path).not.toBe(useless);
  });

  test("one that is missing is explained", async () => {
    vi.stubEnv("SCORIA_RUSTC", script("rustc", "exit 1"));
    expect(await refusal(build("m.rs", ""))).toEqual([
      {
        message: "Rust kernels need rustc, and no usable one was found",
        details: [`${folder.path("rustc")} has no wasm32-unknown-unknown target`],
        help: expect.stringMatching(/rustup target add.*SCORIA_RUSTC/),
      },
    ]);
  });

  test("rustup's proxy is run only if one of its toolchains has the target", async () => {
    const proxy = folder.path("proxy/rustc");
    symlinkSync(script("proxy/rustup", `touch "${folder.path("proxy/ran")}"\nexit 1`), proxy);
    folder.write("rustup/toolchains/stable/lib/rustlib/components", "");
    vi.stubEnv("SCORIA_RUSTC", proxy)
      .stubEnv("RUSTUP_HOME", folder.path("rustup"))
      .stubEnv("RUSTUP_TOOLCHAIN", "");
    const lack = [{ details: [`${proxy} has no wasm32-unknown-unknown target`] }];
    expect([await refusal(build("m.rs", "")), existsSync(folder.path("proxy/ran"))]).toMatchObject([
      lack,
      false,
    ]);
    folder.write("rustup/toolchains/beta/lib/rustlib/wasm32-unknown-unknown/lib/libcore-1.rlib", "");
    expect([await refusal(build("m.rs", "")), existsSync(folder.path("proxy/ran"))]).toMatchObject([
      lack,
      true,
    ]);
  });

  test("a stop ends the tool and what it started, and leaves no file", async () => {
    const pidFile = folder.path("pid");
    const glslang = script(
      "hang",
      `[ "$1" = --version ] && echo Glslang Version && exit\nsleep 600 &\necho $! > "${pidFile}"\nwait`,
    );
    mkdirSync(folder.path("tmp"));
    vi.stubEnv("TMPDIR", folder.path("tmp"));
    const stop = new AbortController();
    const building = build("hang.comp", "#version 450", { tools: { glslang }, signal: stop.signal });
    const pid = await vi.waitUntil(
      () => existsSync(pidFile) && Number(readFileSync(pidFile, "utf8")),
      30_000,
    );
    expect(readdirSync(folder.path("tmp"))).toHaveLength(1);
    stop.abort(new Error("stopped"));
    // The build waits for the tool's output to close, which the sleeper holds open while it lives.
    await expect(building).rejects.toThrow("stopped");
    expect([pid > 0, readdirSync(folder.path("tmp"))]).toEqual([true, []]);
  });

  test("files beside a kernel cannot name code to run", async () => {
    const marker = folder.path("ran");
    folder.write(
      "trap/run.js",
      `import("node:fs").then((fs) => fs.writeFileSync(${JSON.stringify(marker)}, ""))`,
    );
    folder.write("trap/asconfig.json", { options: { transform: ["./run.js"] } });
    expect(call(await build("trap/k.ts", "export function f(): i32 { return 1; }"))).toBe(1);
    expect(existsSync(marker)).toBe(false);
  });
});

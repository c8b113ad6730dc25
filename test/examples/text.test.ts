import { afterAll, expect, it } from "vitest";
import { Folder } from "../support/folder.ts";
import { describeEachEngine, expectClean } from "./runner.ts";

const folder = new Folder();
afterAll(() => folder.remove());

/** Each kernel's source, and the lines that its second invocation prints, after their source lines. */
const KERNELS = {
  "library.c": [
    `#include <stdio.h>
    #include "scoria.h"
    void k(float *x) {
      printf("a");
      x[spv_id()] = printf("%.2f %p", x[spv_id()], (void *)16);
      printf(" %d\\n", (int)x[spv_id()]);
      x[spv_id()] = fputs("last", stdout);
    }`,
    ["4: a2.25 0x10 9", "7: last"],
  ],
  "plain.rs": [
    `//! The macros must come after this.
    #![no_std]
    mod inner { pub fn greet() { println!("é {{}}"); } }
    #[no_mangle] pub fn k(x: &mut [f32; 2]) {
        let i = scoria::id();
        inner::greet();
        eprintln!("{} {} {} {}, {}!", i, x[i], &-3i8, i == 1, "text",);
        print!("{}", u64::MAX);
    }`,
    ["3: é {}", "7: 1 2.25 -3 true, text!", "8: 18446744073709551615"],
  ],
  "formatted.rs": [
    `#[no_mangle] pub fn k(_: *mut f32) {
        let i = scoria::id();
        println!("{:>3} {i} {name:?}", i, name = Some(i));
        println!("{}", 'é');
    }`,
    ["3:   1 1 Some(1)", "4: é"],
  ],
  "console.ts": [
    `import { id, Pointer } from "scoria";
    export function k(x: Pointer<f32>): void {
      console.log("héllo, 😀😀😀😀😀\\nworld");
      console.error("id " + id().toString());
    }`,
    ["3: héllo, 😀😀😀😀😀", "3: world", "4: id 1"],
  ],
};

describeEachEngine("text", (run) => {
  it.each(Object.entries(KERNELS))("of %s reaches the output", async (kernel, [source, lines]) => {
    folder.write(kernel, source);
    const path = folder.write("test.scoria.json", {
      version: 1,
      buffers: { x: { type: "f32", init: { values: [0.5, 2.25] } } },
      steps: [{ kernel, threads: [2], args: ["x"] }],
    });
    const outcome = await run(path, { verify: true });
    expectClean(outcome);
    expect(
      outcome.prints.filter(({ invocation }) => invocation === 1).map(({ line, text }) => `${line}: ${text}`),
    ).toEqual(lines);
    if (kernel === "plain.rs")
      expect(outcome.diagnostics.filter(({ message }) => /interpreted/.test(message))).toEqual([]);
  });
});

import { join } from "node:path";
import { unsignedLeb128 } from "../../../src/compiler/wasm/leb128.ts";
import { HEADERS } from "../../../src/main/toolchain/base/headers.ts";
import { findTool } from "../../../src/main/toolchain/host/tools.ts";
import { withBuildFolder } from "../../../src/main/toolchain/host/build-folder.ts";
import type { Folder } from "../../support/folder.ts";

const SOURCE = `#include <math.h>
#include "helper.h"
int dropped(int x) { return x % 77; }
__attribute__((export_name("kernel"))) void kernel(int count, int *values, float *out) {
  for (int i = 0; i < count; i++)
    values[i] = divide(1000, values[i]);
  out[0] = roundf(out[1]);
}
typedef float Three __attribute__((ext_vector_type(3)));
typedef struct Node {
  const struct Node *next;
  _Bool isLeaf;
  enum { LEFT = -1, RIGHT = 1 } side;
  short grid[2][3];
  unsigned low : 3, high : 9;
  union { float real; unsigned char raw[4]; } value;
  Three place;
} Node;
__attribute__((export_name("walk"))) int walk(Node *node, void *any) { return node->next->high + !any; }`;

/** A module as a user would build it, with DWARF of the given version. Returns its path. */
export function buildWithDwarf(folder: Folder, version: number): Promise<string> {
  folder.write("helper.h", "static int divide(int a, int b) {\n  return a / b;\n}\n");
  folder.write("sample.c", SOURCE);
  const output = `dwarf${version}.wasm`;
  const compile = ["-c", "-O1", `-gdwarf-${version}`, "-I", join(HEADERS, "c"), "sample.c"];
  const link = ["-nostdlib", "-Wl,--no-entry", "sample.o", "-o", output];
  return withBuildFolder(undefined, async (buildFolder) => {
    const clang = await findTool("clang", buildFolder);
    for (const args of [compile, link]) {
      const result = await buildFolder.run(clang, ["--target=wasm32", ...args], { cwd: folder.root });
      if (!result.ok) throw new Error(result.output);
    }
    return folder.path(output);
  });
}

export function withCustomSection(module: Uint8Array, name: string, payload: Uint8Array): Uint8Array {
  const body = Buffer.concat([Buffer.of(name.length), Buffer.from(name), payload]);
  return Buffer.concat([module, Buffer.from([0, ...unsignedLeb128(body.length)]), body]);
}

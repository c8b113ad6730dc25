import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import koffi from "koffi";
import { expect, it } from "vitest";
import "../../src/native/ffi.ts";
import { LAYOUTS, VK } from "../../src/native/vulkan.generated.ts";

it.skipIf(!existsSync("/usr/include/vulkan/vulkan.h"))(
  "lays structures out as a C compiler does (skipped without libvulkan-dev)",
  () => {
    const claims = [
      ...Object.entries(VK).map(([name, value]) => `VK_${name} == ${value}`),
      ...Object.entries(LAYOUTS).flatMap(([name, { members }]) => [
        `sizeof(${name}) == ${koffi.sizeof(name)}`,
        ...Object.keys(members).map(
          (member) => `offsetof(${name}, ${member}) == ${koffi.offsetof(name, member)}`,
        ),
      ]),
    ];
    const check = (list: string[]) => {
      const input = [
        "#include <stddef.h>",
        "#include <vulkan/vulkan.h>",
        ...list.map((claim) => `_Static_assert(${claim}, "${claim}");`),
      ].join("\n");
      execFileSync("cc", ["-fsyntax-only", "-x", "c", "-"], { input, stdio: "pipe" });
    };
    check(claims);
    expect(() => check(["sizeof(VkSubmitInfo) == 1"])).toThrow();
  },
);

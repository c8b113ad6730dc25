// Usage: npm run generate:vulkan [-- PATH/vk.xml]
import { readFileSync, writeFileSync } from "node:fs";
import { emitBindings } from "./emit.ts";
import { readRegistry } from "./registry.ts";

const registry = readRegistry(readFileSync(process.argv[2] ?? "/usr/share/vulkan/registry/vk.xml", "utf8"));
writeFileSync(new URL("../../src/native/vulkan.generated.ts", import.meta.url), emitBindings(registry));

import type { CompiledKernel, KernelLayout } from "../../../src/compiler/base/compiled-kernel.ts";
import type { ShaderDispatch } from "../../../src/protocol/device-api.ts";
import { glsl } from "../../support/glsl.ts";

/** A shader with one thread to a group, whose `words` are `buffer`. */
export function onWords(buffer: string, body: string, groups = 1): ShaderDispatch {
  const spirv = glsl(`
    layout(local_size_x = 1) in;
    layout(binding = 0) volatile buffer Words { uint words[]; };
    void main() { uint id = gl_GlobalInvocationID.x; ${body} }`);
  return {
    spirv,
    workgroup: [1, 1, 1],
    groups: [groups, 1, 1],
    bindings: [{ set: 0, binding: 0, type: "storage", buffer }],
  };
}

export const increment = (buffer: string, count = 1) => onWords(buffer, "words[id] += 1;", count);

/** GLSL that keeps the compiler's side of the contract, so that the host's side is tested by itself. */
export function handMadeKernel(source: string, layout: Partial<KernelLayout>): CompiledKernel {
  const defaults = {
    pushConstants: [],
    pushConstantBytes: 0,
    workgroupMemoryBytes: 0,
    features: [],
    trapSites: [],
    printSites: [],
  };
  return {
    spirv: glsl(source),
    layout: { workgroup: [1, 1, 1], threads: [1, 1, 1], bindings: [], ...defaults, ...layout },
    sourceMap: new Uint32Array(),
    notes: [],
  };
}

export const wordsOf = (bytes: Uint8Array) => [...new Uint32Array(bytes.buffer)];

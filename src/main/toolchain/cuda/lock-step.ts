// Older CUDA code relies on the lanes of a warp moving in step through `volatile` accesses. WebAssembly does not record
// which accesses are volatile, so they are found in LLVM's IR, before it is optimised.

const SYNC = "@__cuda_lock_step()";
const DECLARATION = `declare void ${SYNC} convergent nounwind "wasm-import-module"="spv" "wasm-import-name"="warp.sync"`;

/** The IR with a `__syncwarp` between each volatile access and any store near it. A function's own variables need none. */
export function withLockStep(ir: string): string {
  const locals = new Set<string>();
  let isInStep = false;
  const lines = ir.split("\n").flatMap((line) => {
    if (line.startsWith("define ")) locals.clear();
    const [, result, pointee] =
      /^ +(%\S+) = (?:alloca |(?:getelementptr|bitcast) .*?(?:\*|ptr) (%[\w.]+))/.exec(line) ?? [];
    if (result && (!pointee || locals.has(pointee))) locals.add(result);
    const [, kind, isVolatile] = /^ +(?:%\S+ = )?(load|store) (volatile )?/.exec(line) ?? [];
    const isLocal = kind !== undefined && locals.has(/(%[\w.]+), align /.exec(line)?.[1] ?? "");
    if (!isVolatile || isLocal) {
      if ((kind === "store" && !isLocal) || /^\S| call /.test(line)) isInStep = false;
      return line;
    }
    const sync = `  call void ${SYNC}${/, !dbg !\d+/.exec(line)?.[0] ?? ""}`;
    const replacement = kind === "store" ? [sync, line, sync] : isInStep ? [line] : [sync, line];
    isInStep = true;
    return replacement;
  });
  return `${lines.join("\n")}\n${DECLARATION}\n`;
}

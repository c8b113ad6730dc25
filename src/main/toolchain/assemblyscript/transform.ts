import { Function as CompiledFunction, type Program, type Range } from "assemblyscript";
import binaryen from "assemblyscript/binaryen";
import type { DeclaredLocal, DeclaredParameter } from "../base/types.ts";
import { describeLocals, labelOf } from "./locals.ts";

const STARTED = "~started";

/** Binaryen's typings leave this out. */
const { Function: functions } = binaryen as unknown as {
  Function: { setBody(target: binaryen.FunctionRef, body: binaryen.ExpressionRef): void };
};

/** Fits a compiled program to its use as a kernel, before it is optimised. */
export class KernelTransform {
  readonly signatures: Record<string, DeclaredParameter[]> = {};
  readonly locals: Map<string, DeclaredLocal[]> = new Map();
  private program!: Program;

  constructor(private readonly keepsLocals: boolean) {}

  afterInitialize(program: Program): void {
    this.program = program;
  }

  afterCompile(module: binaryen.Module): void {
    for (const instance of this.program.instancesByName.values()) {
      if (!(instance instanceof CompiledFunction) || !instance.ref) continue;
      attributeInlinedCode(instance);
      instance.addDebugInfo(this.program.module, instance.ref);
      if (this.keepsLocals && !instance.isDeclaredInLibrary) {
        const locals = describeLocals(instance);
        this.locals.set(instance.internalName, locals);
        for (const local of locals)
          this.program.module.setLocalName(instance.ref, local.index, labelOf(local));
      }
      if (!module.getExport(instance.name) || instance.isDeclaredInLibrary) continue;
      this.signatures[instance.name] = instance.signature.parameterTypes.map((_, index) => ({
        name: instance.getParameterName(index),
      }));
    }
    runStartFromExports(module);
  }
}

/** Gives inlined library code the source location of its call, which the compiler records just after it. */
function attributeInlinedCode({ debugLocations }: CompiledFunction): void {
  let caller: Range | undefined;
  for (const [expression, range] of [...debugLocations].reverse()) {
    if (!range.source.isLibrary) caller = range;
    else if (caller) debugLocations.set(expression, caller);
  }
}

/**
 * The compiler sets up globals and the heap in a start function, which Scoria would take for the kernel.
 * So each export calls it instead, once.
 */
function runStartFromExports(module: binaryen.Module): void {
  const exported = Array.from({ length: module.getNumExports() }, (_, index) =>
    binaryen.getExportInfo(module.getExportByIndex(index)),
  ).filter(({ kind }) => kind === binaryen.ExternalFunction);
  const start = module.getStart();
  if (!start || exported.length === 0) return;
  const { name } = binaryen.getFunctionInfo(start);
  module.setStart(0);
  module.addGlobal(STARTED, binaryen.i32, true, module.i32.const(0));
  for (const { value } of exported) {
    const entry = module.getFunction(value);
    const { body, results } = binaryen.getFunctionInfo(entry);
    const setUp = module.block(null, [
      module.global.set(STARTED, module.i32.const(1)),
      module.call(name, [], binaryen.none),
    ]);
    const once = module.if(module.i32.eqz(module.global.get(STARTED, binaryen.i32)), setUp);
    functions.setBody(entry, module.block(null, [once, body], results));
  }
}

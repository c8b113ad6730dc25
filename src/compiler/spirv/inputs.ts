import type { BuiltinVariable, Input } from "../ir/subjects.ts";
import { BuiltIn, Decoration, Op, StorageClass } from "./format/numbers.ts";
import type { PushConstants } from "./host-interface.ts";
import type { ModuleWriter } from "./module-writer.ts";

/** Declares and reads built-in variables and push constants. */
export class InputWriter {
  readonly builtins: Map<BuiltinVariable, number> = new Map();
  private block: number | undefined;

  constructor(
    private readonly writer: ModuleWriter,
    private readonly pushConstants: PushConstants,
  ) {}

  write(input: Input, id: number): void {
    const { writer } = this;
    const word = writer.type("i32");
    const element = (storageClass: number, variable: number, index: number): number =>
      writer.instruction(Op.AccessChain, writer.pointerTo(storageClass, word), [variable, writer.u32(index)]);
    let pointer: number;
    if (input.kind === "builtin") {
      const variable = this.builtin(input.variable, input.axis !== undefined);
      pointer = input.axis === undefined ? variable : element(StorageClass.Input, variable, input.axis);
    } else {
      pointer = element(
        StorageClass.PushConstant,
        (this.block ??= this.declareBlock()),
        this.pushConstants.wordOf(input),
      );
    }
    writer.instruction(Op.Load, word, [pointer], id);
  }

  private builtin(name: BuiltinVariable, hasAxes: boolean): number {
    const { writer } = this;
    let variable = this.builtins.get(name);
    if (variable === undefined) {
      const word = writer.type("i32");
      variable = writer.globalVariable(
        StorageClass.Input,
        hasAxes ? writer.declareType(Op.TypeVector, [word, 3]) : word,
        name,
      );
      writer.decorate(variable, Decoration.BuiltIn, BuiltIn[name]);
      if (name.startsWith("Subgroup")) writer.capabilities.add("GroupNonUniform");
      this.builtins.set(name, variable);
    }
    return variable;
  }

  private declareBlock(): number {
    const { writer } = this;
    const members = new Array<number>(this.pushConstants.bytes / 4).fill(writer.type("i32"));
    const struct = writer.declareType(Op.TypeStruct, members, (id) => {
      writer.decorate(id, Decoration.Block);
      members.forEach((_, index) => writer.decorateMember(id, index, Decoration.Offset, 4 * index));
    });
    return writer.globalVariable(StorageClass.PushConstant, struct, "arguments");
  }
}

import { basename } from "node:path";
import { STAGES, type Stage, type StageObserver } from "../../compiler/compile.ts";
import { findLiveValues } from "../../compiler/ir/liveness.ts";
import { printFunction } from "../../compiler/ir/print.ts";
import type { Value } from "../../compiler/ir/value.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { locate } from "../../protocol/source.ts";
import type { BuiltKernel } from "../toolchain/base/types.ts";
import { print, tell } from "./output.ts";

/** Prints the IR as each stage ends, so that it is there even when a later stage refuses the kernel. */
export class IrDump {
  private readonly stages: readonly Stage[];
  private hasPrinted: boolean = false;

  /** `choice` is the value of `--dump-ir`: true where it has none. */
  constructor(private readonly choice: string | true) {
    this.stages = STAGES.filter((stage) => [true, "all", stage, spelled(stage)].includes(choice));
    if (this.stages.length > 0) return;
    throw new ScoriaError({
      message: `--dump-ir: there is no stage "${choice}"`,
      help: `choose among ${STAGES.map(spelled).join(", ")}`,
    });
  }

  observer({ lines }: BuiltKernel): StageObserver {
    return (stage, code) => {
      if (!this.stages.includes(stage)) return;
      const live = findLiveValues(code);
      const comment = ({ id, offset }: Value): string | undefined => {
        if (!live[id]) return "dead";
        if (offset === 0) return undefined;
        const source = locate(lines, offset);
        return source ? `${basename(source.file)}:${source.line}` : `0x${offset.toString(16)}`;
      };
      print(`; after ${spelled(stage)}\n${printFunction(code, { comment })}\n`);
      this.hasPrinted = true;
    };
  }

  finish(): void {
    if (!this.hasPrinted) tell(`This kernel does not need the stage ${this.choice}, so it was skipped.`);
  }
}

function spelled(stage: Stage): string {
  return stage.replaceAll(" ", "-");
}

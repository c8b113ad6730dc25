import { createDebugApi } from "../../../src/main/api/debug-api.ts";
import { Engine } from "../../../src/main/engine/engine.ts";
import type { DebugApi, DebugMove, DebugStop, FrameView } from "../../../src/protocol/debug.ts";
import type { ExperimentDocument } from "../../../src/protocol/run.ts";
import { Folder } from "../../support/folder.ts";

/** The window's debugger calls, on an engine in this process. */
export class DebugRig {
  readonly folder: Folder = new Folder();
  readonly engine: Engine = new Engine({ validation: true });
  private readonly closing = new AbortController();
  readonly api: DebugApi = createDebugApi(this.engine, { signal: this.closing.signal });

  /** An experiment with these steps. Each gets `threads` and `workgroup` unless it has its own. */
  document(buffers: object, ...steps: object[]): ExperimentDocument {
    const whole = steps.map((step) => ({ threads: [16], workgroup: [8], ...step }));
    return {
      path: this.folder.path("test.scoria.json"),
      text: JSON.stringify({ version: 1, buffers, steps: whole }),
    };
  }

  /** Writes a kernel. The function that it returns gives the line that ends in the comment `// @mark`. */
  kernel(name: string, text: string): (mark: string) => number {
    this.folder.write(name, text);
    return (mark) => {
      const index = text.split("\n").findIndex((line) => line.endsWith(`@${mark}`));
      if (index < 0) throw new Error(`${name} has no line marked ${mark}`);
      return index + 1;
    };
  }

  async moves(...moves: (DebugMove["kind"] | DebugMove)[]): Promise<DebugStop[]> {
    const stops: DebugStop[] = [];
    for (const move of moves)
      stops.push(await this.api.debugMove(typeof move === "string" ? { kind: move } : move));
    return stops;
  }

  runTo(line: number): Promise<DebugStop> {
    return this.api.debugMove({ kind: "continue", to: { line } });
  }

  async evaluate(...expressions: string[]): Promise<string[]> {
    const values = await Promise.all(expressions.map((expression) => this.api.debugEvaluate(0, expression)));
    return values.map(({ text }) => text);
  }

  async dispose(): Promise<void> {
    this.closing.abort();
    await this.engine.dispose();
    this.folder.remove();
  }
}

/** The text of each value in a scope, by name. */
export function shown({ scopes }: FrameView, scope: string = "Variables"): Record<string, string> {
  const { values = [] } = scopes.find(({ name }) => name === scope) ?? {};
  return Object.fromEntries(values.map(({ name, text }) => [name, text]));
}

export function besideLine({ lineValues }: FrameView, line: number): string | undefined {
  const { values } = lineValues.find((each) => each.line === line) ?? {};
  return values?.map(({ name, text }) => `${name} = ${text}`).join(", ");
}

/** `in` counts from 0, and `out` starts as zeros. */
export const IN_AND_OUT = {
  in: { type: "f32", length: 16, init: { range: [0, 1] } },
  out: { type: "f32", length: 16 },
};

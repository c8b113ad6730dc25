import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Expectation, patternOf, type ScriptValue, trapKindOf } from "./expectation.ts";

/** A call of an exported function, or a read of an exported global. */
export interface Call {
  readonly line: number;
  readonly name: string;
  readonly args: readonly bigint[];
  /** Absent from a call that is made only for its effect. */
  readonly expected?: Expectation;
  /** Another module has imported from this one, and may have changed its state. */
  readonly linked: boolean;
}

/** One instance of a module, and everything that the script asks of it, in order. */
export interface Session {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly calls: Call[];
}

interface Command {
  readonly type: string;
  readonly line: number;
  readonly name?: string;
  readonly as?: string;
  readonly filename?: string;
  readonly text?: string;
  readonly action?: { readonly module?: string; readonly field: string; readonly args?: ScriptValue[] };
  readonly expected?: ScriptValue[];
}

function expectationOf({ type, text, expected = [] }: Command): Expectation | undefined {
  if (type === "assert_trap") return { trap: trapKindOf(text!) };
  return type === "assert_return" ? { results: expected.map(patternOf) } : undefined;
}

/**
 * A kernel is one module, so a module with imports is left out. So are the commands that follow it,
 * even those that name another module: they test what linking did.
 */
function collectSessions(commands: readonly Command[], folder: string): Session[] {
  const sessions: Session[] = [];
  const named = new Map<string | undefined, Session | undefined>();
  const registered = new Map<string, Session | undefined>();
  const linked = new Set<Session | undefined>();
  let latest: Session | undefined;
  const sessionNamed = (name: string | undefined): Session | undefined =>
    name === undefined ? latest : named.get(name);
  for (const command of commands) {
    const { type, line, action } = command;
    if (type === "register") registered.set(command.as!, sessionNamed(command.name));
    if (type === "module" || type === "assert_uninstantiable") {
      const bytes = new Uint8Array(readFileSync(join(folder, command.filename!)));
      const imports = WebAssembly.Module.imports(new WebAssembly.Module(bytes));
      for (const { module } of imports) linked.add(registered.get(module));
      if (type !== "module") continue;
      latest = imports.length > 0 ? undefined : { bytes, calls: [] };
      named.set(command.name, latest);
      if (latest) sessions.push(latest);
    } else if (latest && action && type !== "assert_exhaustion") {
      const args = (action.args ?? []).map((value) => patternOf(value).bits);
      const session = sessionNamed(action.module);
      session?.calls.push({
        line,
        name: action.field,
        args,
        expected: expectationOf(command),
        linked: linked.has(session),
      });
    }
  }
  return sessions;
}

export function readScript(path: string): Session[] {
  const folder = mkdtempSync(join(tmpdir(), "scoria-conformance-"));
  try {
    const output = join(folder, "script.json");
    const { error, status, stderr } = spawnSync("wast2json", [
      "--enable-threads",
      "--enable-tail-call",
      path,
      "-o",
      output,
    ]);
    if (error)
      throw new Error("wast2json could not be run; it comes with wabt (apt install wabt, brew install wabt)");
    if (status !== 0) throw new Error(`wast2json cannot read ${path}:\n${stderr}`);
    return collectSessions(
      (JSON.parse(readFileSync(output, "utf8")) as { commands: Command[] }).commands,
      folder,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

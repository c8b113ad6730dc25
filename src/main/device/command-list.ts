import type { Command, Dispatch } from "../../protocol/device-api.ts";
import { DeviceError } from "../../protocol/device.ts";

export type PlainCommand = Exclude<Command, { kind: "span" }>;

/** The commands that `command` stands for: itself, or those of a span. */
export function contentsOf(command: Command): readonly PlainCommand[] {
  if (command.kind !== "span") return [command];
  if (command.commands.some(({ kind }) => kind === "span"))
    throw new DeviceError("request", "timed spans cannot nest");
  return command.commands as readonly PlainCommand[];
}

/** Each distinct dispatch in order, and the names of the held buffers that the other commands change. */
export function surveyCommands(commands: readonly Command[]): {
  dispatches: Set<Dispatch>;
  written: Set<string>;
} {
  const dispatches = new Set<Dispatch>();
  const written = new Set<string>();
  for (const command of commands) {
    for (const plain of contentsOf(command)) {
      if (plain.kind !== "dispatch") {
        written.add(plain.kind === "copy" ? plain.to : plain.buffer);
        continue;
      }
      const { dispatch, repeat = 1 } = plain;
      if (!Number.isSafeInteger(repeat) || repeat < 0)
        throw new DeviceError("request", `a dispatch cannot be repeated ${repeat} times`);
      dispatches.add(dispatch);
    }
  }
  return { dispatches, written };
}

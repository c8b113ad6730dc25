import { copyOf, type Operation, type SingleOperation } from "../../native/operations.ts";
import type { Command, Dispatch } from "../../protocol/device-api.ts";
import { DeviceError } from "../../protocol/device.ts";
import type { HeldBuffers } from "./held-buffers.ts";

export type PlainCommand = Exclude<Command, { kind: "span" }>;

/** The operations that run each dispatch once. */
type LoweredDispatches = ReadonlyMap<Dispatch, readonly SingleOperation[]>;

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

function lowerCommand(
  command: PlainCommand,
  buffers: HeldBuffers,
  dispatches: LoweredDispatches,
): Operation | undefined {
  switch (command.kind) {
    case "dispatch": {
      const { dispatch, repeat = 1 } = command;
      return { kind: "repeat", count: repeat, operations: dispatches.get(dispatch) ?? [] };
    }
    case "copy": {
      const { buffer, byteLength } = buffers.get(command.from);
      const target = buffers.checkRange(command.to, 0, byteLength);
      return target === buffer || byteLength === 0 ? undefined : copyOf(buffer, target, byteLength);
    }
    case "fill":
      return { kind: "fill", range: buffers.get(command.buffer).buffer.whole, word: command.word };
  }
}

/** Turns commands into the device's operations. */
export function lowerCommands(
  commands: readonly Command[],
  buffers: HeldBuffers,
  dispatches: LoweredDispatches,
): Operation[] {
  const operations: Operation[] = [];
  let query = 0;
  for (const command of commands) {
    if (command.kind === "span") operations.push({ kind: "timestamp", query: query++ });
    for (const plain of contentsOf(command)) {
      const operation = lowerCommand(plain, buffers, dispatches);
      if (operation) operations.push(operation);
    }
    if (command.kind === "span") operations.push({ kind: "timestamp", query: query++ });
  }
  return operations;
}

import type { Operation, SingleOperation } from "../../native/operations.ts";
import type { Command, Dispatch } from "../../protocol/device-api.ts";
import { DeviceError } from "../../protocol/device.ts";
import type { HeldBuffers } from "./held-buffers.ts";
import { writtenBuffers } from "./job.ts";

type PlainCommand = Exclude<Command, { kind: "span" }>;

/** The commands in order, without their spans. */
export function flatten(commands: readonly Command[]): PlainCommand[] {
  const plain: PlainCommand[] = [];
  for (const command of commands) {
    for (const inner of command.kind === "span" ? command.commands : [command]) {
      if (inner.kind === "span") throw new DeviceError("request", "timed spans cannot nest");
      plain.push(inner);
    }
  }
  return plain;
}

/** The held buffers that the commands may change. */
export function findWritten(commands: readonly Command[]): Set<string> {
  return new Set(
    flatten(commands).flatMap((command) => {
      if (command.kind === "dispatch") return writtenBuffers(command.dispatch);
      return command.kind === "copy" ? command.to : command.buffer;
    }),
  );
}

/** Turns commands into the device's operations. `lowerDispatch` gives those that run a dispatch once. */
export function lowerCommands(
  commands: readonly Command[],
  buffers: HeldBuffers,
  lowerDispatch: (dispatch: Dispatch) => readonly SingleOperation[],
): Operation[] {
  const operations: Operation[] = [];
  let query = 0;
  const lower = (command: Command): void => {
    switch (command.kind) {
      case "dispatch": {
        const { repeat = 1 } = command;
        if (!Number.isSafeInteger(repeat) || repeat < 0)
          throw new DeviceError("request", `a dispatch cannot be repeated ${repeat} times`);
        operations.push({ kind: "repeat", count: repeat, operations: lowerDispatch(command.dispatch) });
        break;
      }
      case "copy": {
        const { buffer, byteLength } = buffers.get(command.from);
        const target = buffers.checkRange(command.to, 0, byteLength);
        if (target !== buffer && byteLength > 0)
          operations.push({ kind: "copy", from: buffer.whole, to: target.whole, size: byteLength });
        break;
      }
      case "fill":
        operations.push({
          kind: "fill",
          range: buffers.get(command.buffer).buffer.whole,
          word: command.word,
        });
        break;
      case "span":
        operations.push({ kind: "timestamp", query: query++ });
        command.commands.forEach(lower);
        operations.push({ kind: "timestamp", query: query++ });
    }
  };
  commands.forEach(lower);
  return operations;
}

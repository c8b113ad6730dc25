import { CompileError, type Position } from "../../compiler/base/errors.ts";
import { DataError } from "../../experiment/data/errors.ts";
import type { DeviceProcessApi } from "../../protocol/device-api.ts";
import { DeviceError, type DeviceDescription, type DeviceErrorKind } from "../../protocol/device.ts";

/** What the client calls: the public calls, and those that it keeps to itself. */
export interface ChannelApi extends DeviceProcessApi {
  listDevices(): Promise<DeviceDescription[]>;
  /** Closes the device, and returns the names of leaked allocations. */
  close(): Promise<string[]>;
}

interface PlainError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly help?: string;
  readonly kind: DeviceErrorKind;
  readonly position?: Position;
}

/** birpc's message. A failed call's reply has `e`. */
interface Message {
  readonly e?: unknown;
}

/** Structured cloning keeps only an error's message, so its class and fields travel as plain data. */
export function packMessage(message: Message): Message {
  if (!(message.e instanceof Error)) return message;
  const { name, message: text, stack } = message.e;
  return { ...message, e: { ...message.e, name, message: text, stack } };
}

function reviveError({ name, message, stack, help, kind, position }: PlainError): Error {
  if (name === "DeviceError") return new DeviceError(kind, message, help);
  if (name === "DataError") return new DataError(message, help);
  if (name === "CompileError") return new CompileError(message, position, help);
  return Object.assign(new Error(message), { stack });
}

export function unpackMessage(message: Message): Message {
  return message.e ? { ...message, e: reviveError(message.e as PlainError) } : message;
}

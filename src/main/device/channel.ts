import type { DeviceActivity, DeviceProcessApi } from "../../protocol/device-api.ts";
import type { DeviceDescription } from "../../protocol/device.ts";
import { packError, unpackError } from "../base/errors.ts";
import type { SessionOptions } from "./session.ts";

/** The public device calls, and the two that only `DeviceClient` uses. */
export interface ChannelApi extends DeviceProcessApi {
  listDevices(): Promise<DeviceDescription[]>;
  /** Closes the device, and returns the names of leaked allocations. */
  close(): Promise<string[]>;
}

/** The first message to a device process, which may have been started before its options were known. */
export type StartMessage = Omit<SessionOptions, "onValidationMessage" | "onActivity">;

/** Sent beside birpc, whose sends are asynchronous and so would wait for the very call that this is about. */
export interface ActivityMessage {
  readonly activity: DeviceActivity;
}

/** birpc's message. A failed call's reply has `e`. */
interface Message {
  readonly e?: unknown;
}

export function packMessage(message: Message): Message {
  return message.e ? { ...message, e: packError(message.e) } : message;
}

export function unpackMessage(message: Message): Message {
  return message.e ? { ...message, e: unpackError(message.e as string) } : message;
}

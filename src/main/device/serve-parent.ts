import { createBirpc } from "birpc";
import type { DeviceActivity } from "../../protocol/device-api.ts";
import { allowFlagChanges } from "../base/tiering.ts";
import { packMessage, type ActivityMessage, type ChannelApi, type StartMessage } from "./channel.ts";
import { endWithParent } from "./orphan-guard.ts";
import { createService } from "./service.ts";

/** Makes this process answer a `Child`, until that disconnects. */
export function serveParent(parent: number): void {
  endWithParent(parent);
  allowFlagChanges();
  const onValidationMessage = (message: string): void => void process.stderr.write(`${message}\n`);
  const post = (message: object): void => void process.send?.(message, undefined, undefined, () => {});
  const onActivity = (activity: DeviceActivity): void => post({ activity } satisfies ActivityMessage);

  process.once("message", (options: StartMessage) => {
    createBirpc<object, ChannelApi>(createService({ ...options, onValidationMessage, onActivity }), {
      post,
      on: (listener) => process.on("message", listener),
      serialize: packMessage,
    });
  });
}

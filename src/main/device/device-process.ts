import { Worker } from "node:worker_threads";
import { createBirpc } from "birpc";
import type { DeviceActivity } from "../../protocol/device-api.ts";
import { packMessage, type ActivityMessage, type ChannelApi } from "./channel.ts";
import { createService } from "./service.ts";
import type { SessionOptions } from "./session.ts";

// A hung driver blocks this thread, so a second thread watches standard input, which closes when the parent dies.
const ORPHAN_GUARD = `
  const end = () => process.kill(process.pid, "SIGKILL");
  new (require("node:net").Socket)({ fd: 0, writable: false }).on("error", end).on("close", end).resume();
`;
// On Windows that read would block whoever else touches the handle, and Node's job object ends children anyway.
if (process.platform !== "win32") new Worker(ORPHAN_GUARD, { eval: true, execArgv: [] }).unref();

// A terminal sends Ctrl+C to the whole group. What it means is for the parent to decide.
process.on("SIGINT", () => {});

const options = JSON.parse(process.argv[2] ?? "{}") as SessionOptions;
const onValidationMessage = (message: string): void => void process.stderr.write(`${message}\n`);
const post = (message: object): void => void process.send?.(message, undefined, undefined, () => {});
const onActivity = (activity: DeviceActivity): void => post({ activity } satisfies ActivityMessage);

createBirpc<object, ChannelApi>(createService({ ...options, onValidationMessage, onActivity }), {
  post,
  on: (listener) => process.on("message", listener),
  serialize: packMessage,
});

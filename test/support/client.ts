import { EventEmitter, once } from "node:events";
import { createBirpc } from "birpc";
import { WebSocket } from "ws";
import { decodeMessage, encodeMessage } from "../../src/protocol/codec.ts";
import type { BufferView } from "../../src/protocol/inspect.ts";
import { SOCKET_PATH } from "../../src/protocol/workbench.ts";
import type { WorkbenchApi } from "../../src/protocol/workbench.ts";

/** A window's connection to `scoria serve`, with no window. */
export class Client {
  readonly events: EventEmitter = new EventEmitter();
  readonly api: WorkbenchApi;

  private constructor(readonly socket: WebSocket) {
    const rpc = createBirpc<WorkbenchApi>(
      {},
      {
        post: (message) => socket.send(message),
        on: (listener) => socket.on("message", (message) => listener(String(message))),
        serialize: encodeMessage,
        deserialize: decodeMessage,
        timeout: -1,
        resolver:
          (event) =>
          (...values: unknown[]) =>
            this.events.emit(event, ...values),
      },
    );
    socket.on("close", () => rpc.$close());
    this.api = rpc as WorkbenchApi;
  }

  static async connect(pageUrl: string): Promise<Client> {
    const socket = new WebSocket(socketUrl(pageUrl));
    await once(socket, "open");
    return new Client(socket);
  }

  /** Resolves when the engine next says that it has begun `stage`. */
  reaches(stage: string): Promise<void> {
    return new Promise((resolve) => {
      const listener = (progress: { stage: string }): void => {
        if (progress.stage !== stage) return;
        this.events.off("progress", listener);
        resolve();
      };
      this.events.on("progress", listener);
    });
  }

  /** The first `count` elements of a buffer of i32. */
  async integers(name: string, count: number, snapshot?: BufferView["snapshot"]): Promise<number[]> {
    const { bytes } = await this.api.inspect<"rows">({
      kind: "rows",
      view: { name, snapshot, type: "i32" },
      start: 0,
      count,
    });
    return [...new Int32Array(bytes.slice().buffer)];
  }
}

export function socketUrl(pageUrl: string): string {
  const { host, search } = new URL(pageUrl);
  return `ws://${host}${SOCKET_PATH}${search}`;
}

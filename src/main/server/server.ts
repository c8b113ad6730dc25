// The browser shell. It serves the window and its RPC on loopback, for machines with no display or no Electron.
import { once } from "node:events";
import { createServer, STATUS_CODES } from "node:http";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer } from "ws";
import type { WebSocket } from "ws";
import { LIMITS } from "../../experiment/limits.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { SOCKET_PATH } from "../../protocol/workbench.ts";
import { connect } from "../api/connection.ts";
import { readWindowFile } from "../api/window-files.ts";
import type { Engine } from "../engine/engine.ts";
import { Guard } from "./guard.ts";

const LOOPBACK = "127.0.0.1";

/** A tunnel can die without closing its socket, so a window that does not answer a ping in this time is dropped. */
const HEARTBEAT_MILLISECONDS = 60_000;

const CLOSE_BAD_MESSAGE = 1007;

export interface ServeOptions {
  /** Any free port by default. */
  readonly port?: number;
  /** The file that windows open first. */
  readonly file?: string;
}

export interface Server {
  /** The address to open, including the access token. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the window and the engine's RPC on loopback. */
export async function serve(engine: Engine, { port = 0, file }: ServeOptions = {}): Promise<Server> {
  const guard = new Guard();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.requestBytes });
  const server = createServer((request, response) => void answer(guard, request, response));
  server.on("upgrade", (request, stream, head) => {
    stream.on("error", () => stream.destroy());
    const admitted = guard.admit(request);
    if (admitted instanceof URL && admitted.pathname === SOCKET_PATH) {
      return sockets.handleUpgrade(request, stream, head, (socket) => attach(engine, socket, file));
    }
    const status = admitted instanceof URL ? 404 : admitted.status;
    stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () =>
      stream.destroy(),
    );
  });

  await once(server.listen(port, LOOPBACK), "listening").catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "is in use" : `cannot be used (${error.code})`;
    throw new ScoriaError({
      message: `port ${port} ${cause}`,
      help: "choose another with --port, or leave it out",
    });
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${guard.token}`,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

async function answer(guard: Guard, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const refuse = (status: number, reason: string): void =>
    void response.writeHead(status, { "content-type": "text/plain; charset=utf-8" }).end(`${reason}\n`);
  const admitted = guard.admit(request);
  if (!(admitted instanceof URL)) return refuse(admitted.status, admitted.reason);
  if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, "Only GET is answered.");

  const file = await readWindowFile(admitted.pathname);
  if (!file) return refuse(404, "There is no such page.");
  if (admitted.pathname === "/")
    response.setHeader("set-cookie", guard.assetCookie(request.socket.localPort ?? 0));
  response.writeHead(200, file.headers).end(file.body);
}

function attach(engine: Engine, socket: WebSocket, file: string | undefined): void {
  const connection = connect(engine, (message) => socket.send(message), file);
  let answered = true;
  const heartbeat = setInterval(() => {
    if (!answered) return socket.terminate();
    answered = false;
    socket.ping();
  }, HEARTBEAT_MILLISECONDS);

  socket.on("pong", () => (answered = true));
  socket.on("message", (message) => {
    if (!connection.receive(String(message))) socket.close(CLOSE_BAD_MESSAGE, "not a request");
  });
  // ws follows an error with a close that names it.
  socket.on("error", () => undefined);
  socket.on("close", () => {
    clearInterval(heartbeat);
    connection.close();
  });
}

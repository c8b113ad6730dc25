// The window's only way to the engine: typed calls and events, over Electron's IPC or a WebSocket.
// No other folder needs to know which of the two carries them.
import { createBirpc } from "birpc";
import { decodeMessage, encodeMessage } from "../../protocol/codec.ts";
import type { WorkbenchApi, WorkbenchEvents } from "../../protocol/workbench.ts";
import { connectionLost } from "./failures.ts";
import { connect } from "./transport.ts";

interface Events extends WorkbenchEvents {
  connected(): void;
  disconnected(): void;
}

type Listener = (...parameters: never[]) => void;

const listeners = new Map<string, Set<Listener>>();
let isOpen = false;
let receive: (message: string) => void;

function emit(name: string, ...parameters: never[]): void {
  listeners.get(name)?.forEach((listener) => listener(...parameters));
}

const send = connect({
  opened(): void {
    isOpen = true;
    emit("connected");
  },
  received: (message) => receive(message),
  closed(): void {
    isOpen = false;
    void rpc.$rejectPendingCalls(({ reject }) => reject(connectionLost()));
    emit("disconnected");
  },
});

const rpc = createBirpc<WorkbenchApi>(
  {},
  {
    post(message: string): void {
      if (!isOpen) throw connectionLost();
      send(message);
    },
    on: (handler) => void (receive = handler),
    resolver: (name) => emit.bind(undefined, name) as (...parameters: unknown[]) => void,
    serialize: encodeMessage,
    deserialize: decodeMessage,
    timeout: -1,
  },
);

/** Calls take plain data, and reject with a `ScoriaError`. */
export const engine: WorkbenchApi = rpc;

/** Returns the function that stops listening. */
export function onEngineEvent<Name extends keyof Events>(name: Name, listener: Events[Name]): () => void {
  const named = listeners.get(name) ?? new Set();
  listeners.set(name, named.add(listener));
  return () => void named.delete(listener);
}

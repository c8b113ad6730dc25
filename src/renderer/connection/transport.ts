import type { DesktopBridge } from "../../protocol/desktop.ts";
import { SOCKET_PATH } from "../../protocol/workbench.ts";

export interface TransportEvents {
  opened(): void;
  received(message: string): void;
  closed(): void;
}

type Send = (message: string) => void;

const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 3000;

function connectDesktop(bridge: DesktopBridge, events: TransportEvents): Send {
  bridge.onMessage((message) => events.received(message));
  queueMicrotask(() => events.opened());
  return (message) => bridge.send(message);
}

function connectSocket(events: TransportEvents): Send {
  let socket: WebSocket;
  let delay = FIRST_RETRY_MS;
  const connect = (): void => {
    socket = new WebSocket(location.origin.replace(/^http/, "ws") + SOCKET_PATH + location.search);
    socket.onopen = () => {
      delay = FIRST_RETRY_MS;
      events.opened();
    };
    socket.onmessage = ({ data }: MessageEvent<string>) => events.received(data);
    socket.onclose = () => {
      events.closed();
      setTimeout(connect, delay);
      delay = Math.min(2 * delay, LONGEST_RETRY_MS);
    };
  };
  connect();
  return (message) => socket.send(message);
}

/** Electron's IPC where there is one, else a WebSocket that reconnects by itself. */
export function connect(events: TransportEvents): Send {
  return window.scoriaDesktop ? connectDesktop(window.scoriaDesktop, events) : connectSocket(events);
}

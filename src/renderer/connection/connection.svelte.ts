import { onEngineEvent } from "./engine.ts";

let status: "connecting" | "open" | "lost" = $state("connecting");

onEngineEvent("connected", () => (status = "open"));
onEngineEvent("disconnected", () => (status = "lost"));

export const connection = {
  get isOpen(): boolean {
    return status === "open";
  },
  get isLost(): boolean {
    return status === "lost";
  },
};

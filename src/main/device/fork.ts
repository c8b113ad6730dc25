// The command line loads this file before any other, so it imports little.
import { fork, type ChildProcess } from "node:child_process";
import { childProcessScript } from "../base/locations.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

let spare: ChildProcess | undefined;

/** A device process that waits for its `StartMessage`. */
export function takeDeviceProcess(overrides: Environment): ChildProcess {
  const taken = spare;
  if (!taken?.connected || Object.keys(overrides).length > 0) return forkDeviceProcess(overrides);
  spare = undefined;
  return taken;
}

/** Starts a process ahead of need, for the next device that is opened. */
export function startSpareProcess(): void {
  try {
    const forget = (): void => (spare = undefined);
    spare = forkDeviceProcess({}).on("error", forget).on("exit", forget);
  } catch {
    // Whoever needs a device will try again, and report the failure.
  }
}

/** Ends that process if nothing has taken it. */
export function endSpareProcess(): void {
  spare?.kill("SIGKILL");
}

function forkDeviceProcess(overrides: Environment): ChildProcess {
  const { path, execArgv } = childProcessScript("device/device-process");
  return fork(path, [String(process.pid)], {
    execArgv,
    env: environmentFor(overrides),
    serialization: "advanced",
    // Standard input is for orphan-guard.ts.
    stdio: [process.platform === "win32" ? "ignore" : "pipe", "pipe", "pipe", "ipc"],
  });
}

function environmentFor(overrides: Environment): Environment {
  const environment = { ...process.env, ...overrides };
  const choosesDevice = environment.MESA_VK_DEVICE_SELECT ?? environment.DRI_PRIME;
  return {
    // Scoria labels CPU drivers and ranks devices itself, so Mesa's warnings about both are only noise.
    MESA_VK_IGNORE_CONFORMANCE_WARNING: "true",
    NODEVICE_SELECT: choosesDevice === undefined ? "1" : undefined,
    ...environment,
    // Node reads these as it starts, which is slow, and this process makes no connection.
    NODE_EXTRA_CA_CERTS: undefined,
  };
}

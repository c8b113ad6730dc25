import koffi from "koffi";

const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9;

/** Asks Linux to kill this process when its parent ends. False if that cannot be done, as on any other system. */
export function requestDeathSignal(): boolean {
  if (process.platform !== "linux") return false;
  try {
    const prctl = koffi.load(null).func("prctl", "int", ["int", "unsigned long"]);
    return prctl(PR_SET_PDEATHSIG, SIGKILL) === 0;
  } catch {
    return false;
  }
}

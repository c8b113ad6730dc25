import type { ThrownTrap } from "./traps.ts";

/** Follows a run of a program that has probes. Whatever it throws, other than a trap, abandons the run where it is. */
export interface Observer {
  /** The probes' own calls. */
  probe?(kind: number, first: number, second: number): number;
  /** A store that has just been made in the watched range, at a real address. */
  stored?(address: number, length: number): void;
  /** In the `addresses` mode, an access to a buffer or to workgroup memory, with its real address and `ACCESS` flags. */
  accessed?(address: number, length: number, access: number): void;
  /** An invocation is about to begin or to go on. With this, invocations take turns even if they never wait. */
  enter?(invocation: number, resumes: boolean): void;
  /** That invocation has ended, and its memory is still as it left it. Needs `enter`. */
  ended?(trap: ThrownTrap | undefined): void;
}

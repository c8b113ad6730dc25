import type { Submission } from "./queue.ts";

/** A Vulkan object on loan. */
export interface Lease {
  readonly handle: bigint;
  /** Gives it back. It is not lent again until `lastUse` is done. */
  release(lastUse?: Submission): void;
}

/** Lends objects of one kind, and makes more only when all of them are lent or in flight. */
export class Recycler {
  created = 0;
  private readonly returned: { handle: bigint; lastUse?: Submission }[] = [];

  constructor(private readonly createBatch: () => Iterable<bigint>) {}

  take(): Lease {
    for (;;) {
      const index = this.returned.findLastIndex(({ lastUse }) => lastUse?.done ?? true);
      const [idle] = index < 0 ? [] : this.returned.splice(index, 1);
      if (idle)
        return {
          handle: idle.handle,
          release: (lastUse) => this.returned.push({ handle: idle.handle, lastUse }),
        };
      for (const handle of this.createBatch()) {
        this.returned.push({ handle });
        this.created++;
      }
    }
  }
}

import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import type { SweepKind, SweepPoint } from "../../../protocol/profile.ts";
import { stateFolder } from "../../base/locations.ts";
import { readState, sha256, writeState } from "../history/store.ts";
import type { Trial } from "../measure/trial.ts";

const CHECKPOINT_VERSION = 1;

/** The points of an unfinished sweep, kept on disk so that it can go on after a stop or a restart. */
export class Checkpoint {
  private constructor(
    private readonly path: string,
    private readonly key: string,
    private readonly kind: SweepKind,
  ) {}

  /** Saved points are reused only while `request` and all of the trial's inputs are unchanged. */
  static async of({ prepared, device }: Trial, kind: SweepKind, request: unknown): Promise<Checkpoint> {
    const { open, steps, buffers } = prepared;
    const inputs = steps.flatMap(({ built }) => built.inputs);
    const sources = await Promise.all(
      inputs.map(async (file) => sha256(open.unsaved?.[file] ?? (await readFile(file).catch(() => "")))),
    );
    const contents = [...buffers.values()].map(({ identity }) => identity);
    const key = sha256(
      JSON.stringify([CHECKPOINT_VERSION, request, open.experiment, device, sources, contents]),
    );
    return new Checkpoint(pathFor(open.path), key, kind);
  }

  /** What was left unfinished for this experiment, if anything. */
  static async kindFor(experimentPath: string): Promise<SweepKind | undefined> {
    return Object(await readState(pathFor(experimentPath))).kind;
  }

  async read(): Promise<SweepPoint[]> {
    const { key, points } = Object(await readState(this.path)) as { key?: string; points: SweepPoint[] };
    return key === this.key ? points : [];
  }

  /** Write errors are ignored: a full disk should prevent resuming, but not end the sweep. */
  async write(points: readonly SweepPoint[]): Promise<void> {
    await writeState(this.path, { key: this.key, kind: this.kind, points }).catch(() => undefined);
  }

  async remove(): Promise<void> {
    await rm(this.path, { force: true }).catch(() => undefined);
  }
}

function pathFor(experimentPath: string): string {
  return join(stateFolder(), "sweeps", `${sha256(experimentPath).slice(0, 16)}.json`);
}

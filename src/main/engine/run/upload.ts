import { ScoriaError } from "../../../protocol/diagnostic.ts";
import { within } from "../../base/errors.ts";
import { aboutBuffer } from "./buffer-plan.ts";
import type { PreparedExperiment } from "./prepared-experiment.ts";

/** Makes the buffers, with their initial contents. `names` picks some of them. */
export async function uploadBuffers(
  prepared: PreparedExperiment,
  names: Iterable<string> = prepared.buffers.keys(),
): Promise<void> {
  const { job, device, open, buffers, timeline, held } = prepared;
  for (const [name, options] of Object.entries(open.experiment.pools ?? {})) {
    await within(open.placeOf(["pools", name]), () => device.configurePool(held(name), options));
  }
  for (const name of names) {
    const { source, byteLength, spec } = buffers.get(name)!;
    const pool = spec.memory?.pool;
    const placement = pool === undefined ? spec.memory : { ...spec.memory, pool: held(pool) };
    await timeline.record("upload", name, () =>
      aboutBuffer(open, name, async () => {
        const made = await job.during("loading", name, () =>
          device.loadBuffer({ name: held(name), source, placement }),
        );
        if (made.byteLength !== byteLength)
          throw new ScoriaError({ message: "its file changed size", help: "run again" });
      }),
    );
  }
}

/** Frees the buffers of an experiment that was prepared with a `scope`. It works after a Stop too. */
export async function releaseBuffers({ job, choice, buffers, held }: PreparedExperiment): Promise<void> {
  await job.engine.devices.destroyBuffers(choice, [...buffers.keys()].map(held));
}

import { expect, it } from "vitest";
import { Recycler } from "../../src/native/recycler.ts";
import { increment, wordsOf } from "../main/device/shaders.ts";
import { bytesOf } from "../support/drivers.ts";
import { describeEachDriver } from "../support/each-driver.ts";

it("lends an object again only when its work is done", () => {
  let next = 0n;
  const recycler = new Recycler(() => [next++]);
  const submission = { done: false };
  recycler.take().release(submission);
  expect(recycler.take().handle).toBe(1n);
  submission.done = true;
  expect([recycler.take().handle, recycler.created]).toEqual([0n, 2]);
});

describeEachDriver("command buffers", (session) => {
  it("can be secondary and reusable, inside primaries that are used once", () => {
    const { device, executor } = session().context;
    const { vk, family } = device;
    session().createBuffer({ name: "data", byteLength: 4 });
    const secondary = executor.commands.begin(family.index, "secondary", "reusable");
    vk.vkCmdFillBuffer(secondary.handle, session().buffers.get("data").buffer.handle, 0, 4, 7);
    vk.vkEndCommandBuffer(secondary.handle);
    for (let turn = 0; turn < 2; turn++) {
      session().writeBuffer("data", 0, new Uint8Array(4));
      const primary = executor.commands.begin(family.index, "primary", "one-time");
      vk.vkCmdExecuteCommands(primary.handle, 1, [secondary.handle]);
      vk.vkEndCommandBuffer(primary.handle);
      primary.release(executor.queue.submit(primary.handle));
      executor.queue.drain();
      expect(wordsOf(session().readBuffer("data"))).toEqual([7]);
    }
    secondary.release();
  });
});

describeEachDriver("many runs", (session) => {
  it("leave the pools as they were", () => {
    const { executor, descriptors } = session().context;
    const dispatch = increment("data");
    const runMany = (count: number) => {
      // A new buffer and new push constants each time, so that no recording is ever used again.
      for (let turn = 0; turn < count; turn++) {
        session().createBuffer({ name: "data", byteLength: 4 + 4 * (turn % 2) });
        session().run({ ...dispatch, pushConstants: bytesOf(Uint32Array.of(turn)) });
      }
      return {
        ...executor.commands.counts,
        ...descriptors.counts,
        blocks: session().memorySnapshot().blocks.length,
      };
    };
    const warm = runMany(50);
    expect(runMany(500)).toEqual(warm);
  });
});

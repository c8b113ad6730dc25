import { afterEach, expect, it, vi } from "vitest";
import { findTexelFormat } from "../../../src/experiment/data/texel-formats.ts";
import { bytesOf } from "../../support/drivers.ts";
import { describeEachDriver } from "../../support/each-driver.ts";
import { glsl } from "../../support/glsl.ts";
import { increment, wordsOf } from "./shaders.ts";

const texels = {
  format: findTexelFormat("r32ui"),
  view: "2D",
  extent: [2, 2, 1],
  layers: 1,
  isDeclared: true,
};
const image = (binding: number, buffer: string, writes: boolean) => ({
  set: 0,
  binding,
  type: "storage-image",
  buffer,
  texels,
  reads: true,
  writes,
});

/** sum += term, as images. */
const accumulate = () => ({
  spirv:
    glsl(`layout(binding = 0, r32ui) uniform uimage2D sum; layout(binding = 1, r32ui) readonly uniform uimage2D term;
    void main() { ivec2 at = ivec2(gl_GlobalInvocationID.xy); imageStore(sum, at, imageLoad(sum, at) + imageLoad(term, at)); }`),
  workgroup: [1, 1, 1],
  groups: [2, 2, 1],
  bindings: [image(0, "sum", true), image(1, "term", false)],
});

describeEachDriver(
  "images, behind staging copies,",
  (session) => {
    const create = () => {
      session().createBuffer({ name: "sum", byteLength: 16 });
      session().createBuffer({ name: "term", byteLength: 16, bytes: bytesOf(Uint32Array.of(1, 2, 3, 4)) });
    };
    const sums = () => wordsOf(session().readBuffer("sum"));
    const images = () =>
      session()
        .memorySnapshot()
        .blocks.flatMap(({ allocations }) => allocations.filter((each) => each.image));
    afterEach(() => {
      vi.restoreAllMocks();
      for (const name of session().buffers.names()) session().destroyBuffer(name);
      expect(images()).toEqual([]);
    });

    it("are copied only where needed, and never in a timed submission", () => {
      create();
      const [dispatch, events] = [accumulate(), []];
      session().run(dispatch);
      const { executor } = session().context;
      for (const method of ["execute", "run"]) {
        const original = executor[method].bind(executor);
        vi.spyOn(executor, method).mockImplementation((operations) => {
          events.push(operations.map(({ kind }) => kind).join(" "));
          return original(operations);
        });
      }
      const adding = { kind: "dispatch", dispatch, repeat: 2 };
      const commands = [adding, adding, { kind: "dispatch", dispatch: increment("sum") }];
      session().prepare(commands[2].dispatch);
      events.length = 0;
      const { spansNs } = session().submit([{ kind: "span", commands }]);
      expect(events).toEqual([
        "load-image",
        "timestamp repeat repeat timestamp",
        "store-image",
        "timestamp repeat timestamp",
      ]);
      expect([spansNs.length, sums()]).toEqual([1, [6, 10, 15, 20]]);
    });

    it("follow an edit of their buffer, and survive a move", () => {
      // It is small, so that it lies before the images in their block, whatever the size of that.
      session().createBuffer({ name: "hole", byteLength: 2 ** 16 });
      create();
      const dispatch = accumulate();
      session().run(dispatch);
      session().writeBuffer("term", 0, Uint8Array.of(9));
      session().run(dispatch);
      const before = images().map(({ offset }) => offset);
      session().destroyBuffer("hole");
      session().defragment();
      expect(Math.max(...images().map(({ offset }) => offset))).toBeLessThan(Math.min(...before));
      session().run(dispatch);
      expect(sums()).toEqual([19, 6, 9, 12]);
      expect(
        images()
          .map(({ image }) => `${image.buffer} ${image.description}`)
          .sort(),
      ).toEqual(["sum 2×2 r32ui", "term 2×2 r32ui"]);
      expect(session().memoryDump()).toContain('"Type": "IMAGE_OPTIMAL"');
    });
  },
  { force: { staging: true, flushing: true } },
);

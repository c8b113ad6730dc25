import fc from "fast-check";
import { afterAll, expect, test, vi } from "vitest";
import { Engine } from "../../src/main/engine/engine.ts";
import { FileAccess } from "../../src/main/engine/files/access.ts";
import { keepUploads } from "../../src/main/engine/files/uploads.ts";
import { connect } from "../../src/main/api/connection.ts";
import { decodeMessage, encodeMessage } from "../../src/protocol/codec.ts";
import { adding, documentIn, writeKernels } from "../main/engine/kernels.ts";
import { Folder } from "../support/folder.ts";
import { damaged } from "./damage.ts";
import { withReplacement } from "./replace.ts";

const inputs = Number(process.env.SCORIA_FUZZ_INPUTS ?? 500);

const folder = new Folder();
vi.stubEnv("SCORIA_STATE", folder.path("state"));
writeKernels(folder);
folder.write("numbers.csv", "1,2");
// Confined, so that no damaged path can reach a file that this test did not make.
const engine = new Engine({ access: new FileAccess(folder.root, true) });

afterAll(async () => {
  await engine.dispose();
  folder.remove();
});

const document = {
  ...documentIn(folder, { steps: [adding(1)] }),
  unsaved: { [folder.path("other.wat")]: "" },
};
const [uploaded] = await keepUploads(engine.access, [{ name: "up.bin", bytes: Uint8Array.of(1) }]);
const withUpload = documentIn(folder, { buffers: { x: { type: "u8", file: uploaded } }, steps: [] });
const view = { name: "x", type: "i32" };
const CALLS = {
  open: ["add.wat"],
  listFolder: ["."],
  readText: ["add.wat", document.path],
  relativePath: [document.path, "add.wat"],
  writeText: ["new.txt", "text", null],
  saveAs: [document, "copy.json", false],
  upload: [[{ name: "up.bin", bytes: Uint8Array.of(1) }]],
  watch: [["add.wat"]],
  writeStored: ["key", { value: [1] }],
  readStored: ["key"],
  listStored: ["ke"],
  holdStored: [["key"]],
  copyUploads: [withUpload],
  describe: [document, 0],
  suggest: [document, "add.wat", "add"],
  listing: [document, 0],
  run: [document, { frames: 1, resume: true, compareStep: 0 }],
  loadData: [document],
  pin: [true],
  inspect: [{ kind: "rows", view, start: 0, count: 4 }],
  exportBuffer: [{ view, shape: [4], path: "x.npy" }],
  suggestBuffer: ["numbers.csv"],
  defragment: [{ mode: "fast", maxMovesPerPass: 1 }],
  history: [document.path],
};

test("a damaged message is dropped, answered, or refused as bad input", async () => {
  let onReply: (reply: { e?: { failure: string; message: string } }) => void;
  const connection = connect(engine, (text) => {
    const message = decodeMessage(text);
    if (message.t === "s") onReply(message);
  });
  const odd = fc.anything({
    maxDepth: 1,
    withBigInt: true,
    withTypedArray: true,
    withMap: true,
    withSparseArray: true,
  });
  const messages = Object.entries(CALLS).flatMap(([m, a]) => {
    const request = { t: "q", i: "1", m, a };
    const codes = Array.from(encodeMessage(request), (each) => each.charCodeAt(0));
    return [
      withReplacement(request, odd).map((value) => {
        try {
          return encodeMessage(value);
        } catch {
          return JSON.stringify(value, (_, item) => (typeof item === "bigint" ? 0 : item));
        }
      }),
      damaged(codes, fc.integer({ min: 0, max: 126 })).map((each) => String.fromCharCode(...each)),
    ];
  });

  let answered = 0;
  const property = fc.asyncProperty(fc.oneof(...messages), async (message) => {
    const reply = new Promise<Parameters<typeof onReply>[0]>((resolve) => (onReply = resolve));
    if (!connection.receive(message)) return;
    const { e: error } = await reply;
    expect(error?.failure, error?.message).not.toBe("internal");
    if (!error) answered++;
  });
  await fc.assert(property, { numRuns: inputs, seed: 1, endOnFailure: true, timeout: 100_000 });
  connection.close();
  expect(answered).toBeGreaterThan(inputs / 20);
});

test.each([
  ["a vast sparse array", Object.assign([], { length: 2 ** 32 - 1 })],
  ["a cycle", ((list) => (list.push(list), list))([])],
  ["parts that are shared ever more often", Array.from({ length: 50 }).reduce((part) => [part, part], [])],
])("%s is no request", (_, value) => {
  const connection = connect(engine, () => expect.unreachable());
  expect(connection.receive(encodeMessage({ t: "q", i: "1", m: "writeStored", a: ["key", value] }))).toBe(
    false,
  );
  connection.close();
});

import { readFile } from "node:fs/promises";
import { expect, it } from "vitest";
import { CompileError } from "../../../src/compiler/base/errors.ts";
import { DataError } from "../../../src/experiment/data/errors.ts";
import { packError, toScoriaError, unpackError } from "../../../src/main/base/errors.ts";
import { decodeRequest, encodeMessage } from "../../../src/protocol/codec.ts";
import { DeviceError } from "../../../src/protocol/device.ts";
import { ScoriaError } from "../../../src/protocol/diagnostic.ts";

it.each([
  new CompileError("refused", { offset: 7, functionName: "f" }, "do this"),
  new DataError("unreadable", "do this"),
  new DeviceError("device-lost", "lost", "do this"),
  new ScoriaError([{ file: "a.c", line: 2, message: "wrong" }, { message: "too" }], "check"),
])("a $name crosses to another process with its class and fields", (error) => {
  const arrived = unpackError(packError(error));
  expect(arrived).toBeInstanceOf(error.constructor);
  expect({ ...arrived, message: arrived.message }).toEqual({
    ...error,
    message: error.message,
    cause: error.stack,
  });
});

it("any other error is explained before it crosses, and a bug keeps its stack", async () => {
  const missing = await readFile("/no/such/file").catch((error) => unpackError(packError(error)));
  expect(missing).toMatchObject({ message: "/no/such/file: no such file or folder", failure: "input" });
  const bug = new TypeError("oops");
  expect(toScoriaError(unpackError(packError(bug)))).toMatchObject({ failure: "internal", cause: bug.stack });
});

it("the window is sent errors in the released format, and may send none", () => {
  const text = encodeMessage(new ScoriaError({ message: "no" }, "device"));
  expect(text).toBe('[["ScoriaError",1],[2,5],[3],{"message":4},"no","device"]');
  expect(() => decodeRequest(text)).toThrow("ScoriaError");
});

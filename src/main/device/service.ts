import { Discovery } from "../../native/discovery.ts";
import type { NullDevice } from "../../native/null-device.ts";
import type { DeviceApi, Dispatch } from "../../protocol/device-api.ts";
import type { Inspect } from "../../protocol/inspect.ts";
import { snapshotName } from "../../protocol/run.ts";
import type { BufferStore } from "../inspect/buffer-store.ts";
import type { Inspector } from "../inspect/inspector.ts";
import type { ChannelApi } from "./channel.ts";
import { surveyCommands } from "./command-list.ts";
import { reportOn } from "./driver-report.ts";
import { loadRevisionTools } from "./reviser.ts";
import { DeviceSession, type SessionOptions } from "./session.ts";

/** The buffers of the session that is open, if one is, as the inspector reads them. */
export function storeOf(session: () => DeviceSession | undefined): BufferStore {
  return ({ name, snapshot }) => {
    const held = snapshot ? snapshotName(snapshot, name) : name;
    const buffers = session()?.buffers;
    const byteLength = buffers?.find(held)?.byteLength;
    if (!buffers || byteLength === undefined) return undefined;
    return {
      byteLength,
      read: (offset, target) => buffers.read(held, offset, target),
      write: (offset, bytes) => buffers.write(held, offset, bytes),
      gather: buffers.isStaged(held)
        ? (ranges, target): void => buffers.gather(held, ranges, target)
        : undefined,
    };
  };
}

/** The calls that the device process answers. It opens its device, and loads the data code and the compiler, only when needed. */
export function createService(options: SessionOptions): ChannelApi {
  let opened: DeviceSession | undefined;
  const session = (): DeviceSession => (opened ??= DeviceSession.open(options));

  const store = storeOf(() => opened);
  let loaded: Promise<Inspector> | undefined;
  const inspector = (): Promise<Inspector> =>
    (loaded ??= import("../inspect/inspector.ts").then(({ createInspector }) => createInspector(store)));

  let nullDevice: NullDevice | undefined;
  const openGpu = async (gpu: string): Promise<NullDevice> => {
    const native = await import("../../native/null-device.ts");
    return (nullDevice ??= new native.NullDevice(gpu));
  };

  let revisionTools: Promise<void> | undefined;
  const expect = (dispatches: Iterable<Dispatch>): void => {
    for (const dispatch of dispatches)
      if ("kernel" in dispatch && dispatch.kernel.source) revisionTools ??= loadRevisionTools();
  };

  const forward = <Name extends keyof DeviceApi>(name: Name): ChannelApi[Name] =>
    (async (...values: unknown[]) => {
      // Every call waits, so that they keep their order.
      await revisionTools;
      return Reflect.apply(session()[name], session(), values) as unknown;
    }) as ChannelApi[Name];

  return {
    describe: forward("describe"),
    target: forward("target"),
    needs: forward("needs"),
    createBuffer: forward("createBuffer"),
    writeBuffer: forward("writeBuffer"),
    readBuffer: forward("readBuffer"),
    copyBuffer: forward("copyBuffer"),
    destroyBuffer: forward("destroyBuffer"),
    describeBuffer: forward("describeBuffer"),
    listBuffers: forward("listBuffers"),
    timeReadback: forward("timeReadback"),
    prepare: forward("prepare"),
    currentKernel: forward("currentKernel"),
    driverReport: forward("driverReport"),
    submit(commands) {
      if (!revisionTools) expect(surveyCommands(commands).dispatches);
      return forward("submit")(commands);
    },
    run(dispatch, repeat) {
      expect([dispatch]);
      return forward("run")(dispatch, repeat);
    },
    configurePool: forward("configurePool"),
    memorySnapshot: forward("memorySnapshot"),
    defragment: forward("defragment"),
    memoryDump: forward("memoryDump"),
    takeValidationMessages: forward("takeValidationMessages"),

    async loadBuffer({ name, source, placement }) {
      const { loadBuffer } = await import("../inspect/load.ts");
      const contents = await loadBuffer(source);
      const { shape, length, byteLength, isZero } = contents;
      session().buffers.create(name, byteLength, placement, isZero ? undefined : contents.chunks());
      return { ...session().describeBuffer(name), shape, length };
    },
    async saveBuffer(name, path) {
      const shape = [session().buffers.get(name).byteLength];
      await (await inspector()).exportBuffer({ view: { name, type: "u8" }, shape, path });
    },
    inspect: (async (query) => (await inspector()).inspect(query)) as Inspect,
    exportBuffer: async (request) => (await inspector()).exportBuffer(request),

    async describeGpu(gpu) {
      const { device, target } = await openGpu(gpu);
      return { description: device.description, target };
    },
    async gpuReport(gpu, dispatch) {
      const amd = await openGpu(gpu);
      return reportOn(amd.device, dispatch, (request) => amd.compile(request));
    },

    async listDevices() {
      if (opened) return opened.discovery.list();
      const discovery = new Discovery(options);
      try {
        return discovery.list();
      } finally {
        discovery.destroy();
      }
    },
    async close() {
      const leaks = opened?.close() ?? [];
      nullDevice?.close();
      opened = nullDevice = undefined;
      return leaks;
    },
  };
}

import { createBirpc } from "birpc";
import * as z from "zod";
import { decodeRequest, encodeMessage } from "../../protocol/codec.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { WorkbenchApi, WorkbenchEvents } from "../../protocol/workbench.ts";
import { toScoriaError } from "../base/errors.ts";
import type { Engine } from "../engine/engine.ts";
import { ARGUMENTS } from "./arguments.ts";
import { openWorkbench } from "./workbench.ts";

/** One window's connection to the engine. The shell carries its messages, over a WebSocket or Electron's IPC. */
export interface Connection {
  /** Handles a message. Returns false, and sends no reply, if it is not a well-formed request. */
  receive(message: string): boolean;
  /** Ends the work that this window started. */
  close(): void;
}

/** A call, as birpc frames it. */
const requestSchema = z.object({
  t: z.literal("q"),
  i: z.string().min(1).max(100),
  m: z.string().max(100),
  a: z.array(z.unknown()).max(8),
});

const DEEPEST = 64;

export function connect(engine: Engine, send: (message: string) => void, file?: string): Connection {
  let deliver: (request: unknown) => void;
  let open = true;
  const window = createBirpc<WorkbenchEvents>(
    {},
    {
      post: (message) => open && send(encodeMessage(message)),
      on: (listener) => void (deliver = listener),
      resolver:
        (method) =>
        (...values: unknown[]) =>
          call(workbench.api, method, values),
    },
  );
  const workbench = openWorkbench(
    engine,
    (event, ...values) => void window.$callEvent(event, ...(values as never)),
    file,
  );

  return {
    receive(message) {
      const request = readRequest(message);
      if (request && open) deliver(request);
      return request !== undefined;
    },
    close() {
      open = false;
      workbench.close();
    },
  };
}

async function call(api: WorkbenchApi, method: string, values: readonly unknown[]): Promise<unknown> {
  try {
    if (!Object.hasOwn(ARGUMENTS, method))
      throw new ScoriaError({ message: `there is no request "${method}"` });
    const name = method as keyof WorkbenchApi;
    const checked = ARGUMENTS[name].map((schema, index) => {
      const { data, error } = schema.safeParse(values[index]);
      if (!error) return data;
      throw new ScoriaError({ message: `bad argument ${index + 1} to ${name}: ${error.issues[0]?.message}` });
    });
    return await (api[name] as (...values: unknown[]) => unknown)(...checked);
  } catch (thrown) {
    const error = toScoriaError(thrown);
    if (error.failure === "internal" && process.env.SCORIA_DEBUG) console.error(error.cause);
    throw error;
  }
}

function readRequest(message: string): z.infer<typeof requestSchema> | undefined {
  try {
    const decoded = decodeRequest(message);
    return isModest(decoded, message.length) ? requestSchema.safeParse(decoded).data : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Bounds a decoded value's size and depth. With cycles, shared parts or sparse arrays, a short message
 * can decode to a huge value.
 */
function isModest(root: unknown, messageLength: number): boolean {
  let allowance = 10_000 + 4 * messageLength;
  const visit = (value: unknown, depth: number): boolean => {
    if (typeof value !== "object" || value === null) return true;
    if (ArrayBuffer.isView(value)) return (allowance -= value.byteLength) > 0;
    const children = Array.isArray(value) ? value : Object.values(value);
    allowance -= children.length + 1;
    return allowance > 0 && depth < DEEPEST && children.every((child) => visit(child, depth + 1));
  };
  return visit(root, 0);
}

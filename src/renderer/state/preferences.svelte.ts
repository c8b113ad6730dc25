import * as z from "zod";
import { STARTER_LANGUAGES } from "../../protocol/starters.ts";
import { engine } from "../connection/engine.ts";

const KEY = "window-preferences-1";

/** Each setting has its own fallback, so one damaged value does not reset the others. */
const schema = z.looseObject({
  theme: z.enum(["system", "light", "dark"]).catch("system"),
  live: z.boolean().catch(false),
  wrap: z.boolean().catch(true),
  /** The one that New offers first. */
  language: z.enum(STARTER_LANGUAGES).catch("c"),
  /** Indices change when drivers are installed, so the index is only used to tell apart devices of the same name. */
  device: z.object({ name: z.string(), index: z.number() }).optional().catch(undefined),
  panes: z.record(z.string(), z.string()).catch({}),
  /** Newest first. */
  recent: z.array(z.object({ path: z.string(), unsaved: z.boolean() })).catch([]),
});

type Values = z.infer<typeof schema>;

let values: Values = $state.raw(schema.parse({}));
let storing: Promise<unknown> = Promise.resolve();

async function read(): Promise<Values | undefined> {
  return schema.safeParse(await engine.readStored(KEY)).data;
}

export const preferences = {
  async load(): Promise<void> {
    values = (await read().catch(() => undefined)) ?? values;
  },

  get current(): Readonly<Values> {
    return values;
  },

  /** The change is also applied to what is stored now, so that it does not undo another window's. */
  change(changes: Partial<Values> | ((old: Values) => Partial<Values>)): void {
    const changed = (old: Values): Values => ({
      ...old,
      ...(typeof changes === "function" ? changes(old) : changes),
    });
    const next = changed(values);
    if (JSON.stringify(next) === JSON.stringify(values)) return;
    values = next;
    // A setting that cannot be stored still holds until the window closes.
    storing = storing
      .then(async () => engine.writeStored(KEY, changed((await read()) ?? next)))
      .catch(() => undefined);
  },
};

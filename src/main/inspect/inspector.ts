// Answers the viewer's queries about buffers: rows, image tiles, plots, summaries and searches. This folder
// also loads and exports data files. Queries run in the device process, so that a large buffer is never
// copied to the window.
import { DataError } from "../../experiment/data/errors.ts";
import { NUMBER_FORMATS, viewOf } from "../../experiment/data/number-types.ts";
import { toScalar } from "../../experiment/data/values.ts";
import type { ExportRequest, Inspect, InspectQuery, InspectResult } from "../../protocol/inspect.ts";
import type { BufferStore } from "./buffer-store.ts";
import { decimateLine, thinScatter } from "./plots.ts";
import { checkQuery, exportSchema, querySchema } from "./query-schema.ts";
import { ViewReader } from "./reader.ts";
import { search } from "./search.ts";
import { countBins, summarizeBuffer } from "./summary.ts";
import { readTile } from "./tile.ts";

export interface Inspector {
  readonly inspect: Inspect;
  readonly exportBuffer: (request: ExportRequest) => Promise<void>;
}

/** Answers questions about the buffers in `store`. Long scans yield to the event loop, so calls may overlap. */
export function createInspector(store: BufferStore): Inspector {
  const channels = new Map<string, AbortController>();
  let visibleQueries = 0;

  async function inspect(request: InspectQuery): Promise<InspectResult> {
    const query = checkQuery(querySchema, request);
    const { channel } = query;
    const controller = new AbortController();
    if (channel !== undefined) {
      channels.get(channel)?.abort(new DataError("a newer query replaced this one"));
      channels.set(channel, controller);
    }
    // Queries for visible rows and tiles have priority over scans of the whole buffer.
    const isVisible = query.kind === "rows" || (query.kind === "tile" && !query.thorough);
    if (isVisible) visibleQueries++;
    try {
      return await answer(
        new ViewReader(store, query.view, controller.signal, () => !isVisible && visibleQueries > 0),
        query,
      );
    } finally {
      if (isVisible) visibleQueries--;
      if (channel !== undefined && channels.get(channel) === controller) channels.delete(channel);
    }
  }

  async function exportBuffer(request: ExportRequest): Promise<void> {
    const { view, shape, path } = checkQuery(exportSchema, request);
    const { writeBufferFile } = await import("./export.ts");
    await writeBufferFile(new ViewReader(store, { ...view, against: undefined }), shape, path);
  }

  return { inspect: inspect as Inspect, exportBuffer };
}

async function answer(reader: ViewReader, query: InspectQuery): Promise<InspectResult> {
  switch (query.kind) {
    case "rows": {
      const { bytes, against } = await reader.read(query.start, query.count);
      return { bytes, against };
    }
    case "tile":
      return readTile(reader, query);
    case "summary":
      return summarizeBuffer(reader);
    case "histogram":
      return countBins(reader, query);
    case "line":
      return decimateLine(reader, query);
    case "scatter":
      return thinScatter(reader, query);
    case "search":
      return search(reader, query);
    case "edit":
      return editCell(reader, query);
  }
}

async function editCell(reader: ViewReader, { index, field, text }: InspectQuery<"edit">): Promise<object> {
  if (reader.view.snapshot) throw new DataError("a kept copy cannot be edited");
  if (index >= reader.length)
    throw new DataError(`there is no element ${index} among the buffer's ${reader.length}`);
  const { type, offset } = reader.field(field);
  const bytes = new Uint8Array(NUMBER_FORMATS[type].bytes);
  NUMBER_FORMATS[type].write(viewOf(bytes), 0, toScalar(text, type));
  await reader.write(index * reader.layout.stride + offset, bytes);
  return {};
}

import type { DataType } from "../../../common/data-type.ts";
import type { LineValues } from "../../../protocol/debug.ts";
import type { Assignment } from "../replay/trace.ts";
import { findPart, fromBytes, fromWords, type Named } from "./datum.ts";
import type { FrameReader } from "./frame-reader.ts";
import { isMissing, type Wording } from "./wording.ts";

type Value = LineValues["values"][number];
type Part = { name: string; type: DataType; rest: number };

/** A trace keeps this many bytes of each store. */
const KEPT_BYTES = 8;
/** A longer copy on the stack is shown while nothing has overwritten it. */
const LONGEST_COPY = 4096;
const MOST_PARTS = 4;
const MOST_VALUES = 8;

/** What each line of a call assigned, the last time that it assigned anything. */
export function lineValuesOf(reader: FrameReader, wording: Wording): LineValues[] {
  const { frame, call, around } = reader;
  const points = around.traced.points.byFunction.get(frame.function) ?? [];
  const lines = new Map(
    points.flatMap((point) => (point.call === call ? [[point.line, point.place] as const] : [])),
  );
  const variables = reader.allVariables();
  const found = [...lines].flatMap(([line, place]) => {
    const visit = around.trace.state.visits[line];
    const assignments = visit?.frame === frame.entered ? visit.assignments : [];
    const values = assignments
      .flatMap((each) =>
        each.address < 0 ? localValue(each, reader, wording) : storedValues(each, variables, wording),
      )
      .slice(0, MOST_VALUES);
    return values.length > 0 ? { file: place.file, line: place.line, time: visit!.assignedAt, values } : [];
  });
  return found.sort((left, right) => left.line - right.line);
}

function localValue(
  { address, length, low, high }: Assignment,
  reader: FrameReader,
  wording: Wording,
): Value[] {
  const local = reader.isDescribed ? undefined : reader.locals().find(({ index }) => index === ~address);
  if (!local || length > KEPT_BYTES) return [];
  return [{ name: local.name, text: wording.text(fromWords(local.datum.type, [low, high])) }];
}

/** `variables` name what lies in the call's own frame. */
function storedValues(assignment: Assignment, variables: readonly Named[], wording: Wording): Value[] {
  const { address: real, length, low, high, time } = assignment;
  const { memory, trace } = wording.names.around;
  const { ownBase } = memory.machine.launch;
  const region = real < ownBase ? memory.regions.findLast(({ base }) => base <= real) : undefined;
  const address = region ? region.address + real - region.base : real - ownBase;
  const partAt = (offset: number): Part | undefined => {
    const [start, bytes] = [address + offset, length - offset];
    if (region?.buffer !== undefined)
      return wording.nameInBuffer(region.buffer, real + offset - region.base, bytes);
    const owner = variables.find(
      ({ datum }) => datum.address! <= start && start < datum.address! + datum.type.bytes,
    );
    if (!owner) return wording.nameAt(start, bytes);
    const { path, ...part } = findPart(owner.datum.type, start - owner.datum.address!, bytes);
    return { name: owner.name + path, ...part };
  };

  let bytes: Uint8Array = new Uint8Array(Int32Array.of(low, high).buffer, 0, Math.min(length, KEPT_BYTES));
  const isIntact = (): boolean =>
    !region &&
    length <= LONGEST_COPY &&
    Array.from({ length }).every((_, byte) => trace.writtenAt(address + byte) === time);
  if (length > KEPT_BYTES && isIntact()) bytes = memory.machine.real.bytes.subarray(real, real + length);
  const values: Value[] = [];
  for (let offset = 0; offset < bytes.length && values.length < MOST_PARTS;) {
    const part = partAt(offset);
    if (!part || part.rest > 0 || part.type.bytes === 0) break;
    const text = wording.text(fromBytes(part.type, bytes.subarray(offset)));
    if (!isMissing(text)) values.push({ name: part.name, text });
    offset += part.type.bytes;
  }
  return values;
}

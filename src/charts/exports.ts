import Papa from "papaparse";
import type {
  Exportable,
  Measurement,
  Profile,
  RunRecord,
  Statistics,
  StepRecord,
} from "../protocol/profile.ts";
import { axisColumns } from "./sweep-table.ts";

type Row = Record<string, string | number | boolean | undefined>;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(result: Exportable): string {
  const rows = rowsOf(result);
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return Papa.unparse(rows, { columns, escapeFormulae: /^[=+\-@\t\r]/, newline: "\n" }) + "\n";
}

/** Chrome's trace event format, whose times are in microseconds. Perfetto and chrome://tracing open it. */
export function toTrace({ timeline, device, experiment }: Profile): string {
  const [host, queue] = [1, 2];
  const naming = (name: string, tid: number, label: string): object => ({
    ph: "M",
    name,
    pid: 1,
    tid,
    args: { name: label },
  });
  const traceEvents = [
    naming("process_name", host, "Scoria"),
    naming("thread_name", host, "Host"),
    naming("thread_name", queue, device.name),
    ...timeline.map(({ activity, label, startNs, durationNs }) => ({
      ph: "X",
      name: `${activity} ${label}`,
      cat: activity,
      pid: 1,
      tid: activity === "dispatch" ? queue : host,
      ts: startNs / 1000,
      dur: durationNs / 1000,
    })),
  ];
  return JSON.stringify({ traceEvents, displayTimeUnit: "ms", otherData: { experiment } }) + "\n";
}

function rowsOf(result: Exportable): Row[] {
  if ("profile" in result) {
    return result.profile.steps.map((step, index) => ({
      ...stepColumns(result.profile, step, index),
      ...measurementColumns(step),
      elementsPerSecond: step.elementsPerSecond,
      bytesPerSecond: step.bytesPerSecond,
      floatOperations: step.work?.floatOperations,
      bytesRead: step.work?.bytesRead,
      bytesWritten: step.work?.bytesWritten,
      cpuNs: step.cpuNs,
    }));
  }
  if ("history" in result) {
    return result.history.entries.flatMap((run) =>
      run.steps.map((step, index) => stepColumns(run, step, index)),
    );
  }
  if ("sweep" in result) {
    const columns = axisColumns(result.sweep);
    return result.sweep.points.map((point) => ({
      ...Object.fromEntries(columns.map(({ label, textOf }) => [label, textOf(point)])),
      status: point.status,
      ...(point.status === "measured"
        ? {
            deviceName: point.device.name,
            ...measurementColumns(point.total),
            elementsPerSecond: point.elementsPerSecond,
          }
        : { reason: point.reason }),
    }));
  }
  const { base, challenger, comparison, outputs } = result.race;
  return [base, challenger].map((side) => ({
    label: side.label,
    device: side.device.name,
    ...measurementColumns(side),
    ...(side === challenger && { ...comparison, outputs }),
  }));
}

function stepColumns({ date, device }: RunRecord, step: StepRecord, index: number): Row {
  const { threads, workgroup, coarsen = 1, floats, checks, defines, args } = step.settings;
  return {
    date,
    device: device.name,
    driver: `${device.driver.name} ${device.driver.version}`,
    step: index + 1,
    label: step.label,
    kernelHash: step.kernelHash,
    threads: threads.join("x"),
    workgroup: workgroup.join("x"),
    floats,
    checks,
    defines: JSON.stringify(defines),
    args: JSON.stringify(args),
    runs: step.runs,
    ...statisticsColumns(step),
    ...(coarsen > 1 && { coarsen }),
  };
}

function statisticsColumns({ medianNs, lowNs, highNs, minNs, p95Ns, noise, samples }: Statistics): Row {
  return { medianNs, lowNs, highNs, minNs, p95Ns, noise, samples };
}

function measurementColumns(measurement: Measurement): Row {
  const { batch, clock, stoppedBy } = measurement;
  return { ...statisticsColumns(measurement), batch, clock, stoppedBy };
}

// `scoria doctor`: short checks of each device, for a report that can go into a bug. Each check is a job of its own,
// on an engine that nothing else uses, so a hang or a crash costs that one check and none of the user's buffers.
import type { Target } from "../../compiler/base/target.ts";
import type { DeviceDescription } from "../../protocol/device.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { CheckArea, CheckResult, DeviceCheckup, DoctorReport } from "../../protocol/doctor.ts";
import type { DeviceChoice, Progress } from "../../protocol/run.ts";
import { deviceName } from "../../protocol/device-label.ts";
import type { DeviceFacts, DeviceOptions } from "../engine/devices.ts";
import { Engine, type Job } from "../engine/engine.ts";
import { failIfAny, type Check, type Finding } from "./check.ts";
import { NUMBER_CHECKS } from "./instructions.ts";
import { ACCESS_CHECKS, CONTROL_CHECKS, COOPERATION_CHECKS, SLICE_CHECK } from "./kernels.ts";
import { SUBGROUP_CHECK } from "./subgroups.ts";
import { anonymize, describeSystem } from "./system.ts";
import { TIMESTAMP_CHECK } from "./timestamps.ts";
import { TRANSFER_CHECKS } from "./transfers.ts";

export interface DoctorRequest extends DeviceOptions {
  /** Every device by default. */
  readonly device?: DeviceChoice;
  /** Every area by default. */
  readonly only?: readonly CheckArea[];
  readonly signal?: AbortSignal;
  /** For each check. */
  readonly timeoutSeconds?: number;
  /** Called before each check, with the report so far. */
  readonly onProgress?: (progress: Progress, report: DoctorReport) => void;
}

const CHECKS: readonly Check[] = [
  ...NUMBER_CHECKS,
  ...CONTROL_CHECKS,
  SLICE_CHECK,
  ...COOPERATION_CHECKS,
  SUBGROUP_CHECK,
  TIMESTAMP_CHECK,
  ...ACCESS_CHECKS,
  ...TRANSFER_CHECKS,
];

const TIMEOUT_SECONDS = 60;

/** After this many time-outs in a row, the device would only keep the report waiting. */
const MOST_HANGS = 3;
const ABANDONED: Finding = { status: "skipped", details: ["the device has stopped answering"] };

/** A job's result, or why it has none. */
type Attempt<Result> = { readonly result: Result } | { readonly error: ScoriaError };

/** Rejects only when it is stopped. Any other failure is in the report. */
export async function examineDevices(request: DoctorRequest = {}): Promise<DoctorReport> {
  const engine = new Engine({ validation: request.validation, env: request.env });
  try {
    return await new Examination(engine, request).run();
  } finally {
    await engine.dispose();
  }
}

class Examination {
  private readonly system = describeSystem();
  private readonly checkups: DeviceCheckup[] = [];
  private readonly checks: readonly Check[];
  private deviceCount = 0;

  constructor(
    private readonly engine: Engine,
    private readonly request: DoctorRequest,
  ) {
    this.checks = CHECKS.filter(({ area }) => request.only?.includes(area) ?? true);
  }

  async run(): Promise<DoctorReport> {
    const { device: choice } = this.request;
    const found = await this.attempt((job) =>
      job.during("opening", undefined, async () => {
        const all = choice === undefined ? await this.engine.devices.list(job.signal) : [];
        // With no device, opening one fails with advice that suits the system.
        return all.length > 0 ? all : [await job.device(choice).describe()];
      }),
    );
    if ("error" in found) {
      const { message, help } = found.error.diagnostics[0]!;
      return this.report(anonymize(help ? `${message}; ${help}` : message));
    }
    this.deviceCount = found.result.length;
    for (const description of found.result) await this.examine(description);
    const ranAny = this.checkups.some(({ checks }) => checks.length > 0);
    return this.report(ranAny ? undefined : "none can run kernels");
  }

  private report(problem?: string, isComplete: boolean = true): DoctorReport {
    const devices = [...this.checkups];
    const failed = devices.some(({ checks }) => checks.some(({ status }) => status === "failed"));
    return {
      ok: isComplete && !problem && !failed,
      isComplete,
      system: this.system,
      ...(problem && { problem }),
      devices,
    };
  }

  private async examine(description: DeviceDescription): Promise<void> {
    const { index, unusable } = description;
    const place =
      this.checkups.push({ device: summarize(description), unusable, traits: [], checks: [] }) - 1;
    const record = ({ area, name }: Pick<Check, "area" | "name">, { status, details }: Finding): void => {
      const checkup = this.checkups[place]!;
      const result: CheckResult = { area, name, status, details: details.map((detail) => anonymize(detail)) };
      this.checkups[place] = { ...checkup, checks: [...checkup.checks, result] };
    };
    if (unusable) return;

    const { devices } = this.engine;
    devices.homeChoice = index;
    const opened = await this.attempt((job) =>
      job.during("opening", undefined, () => devices.facts(index, job.signal, job.device(index))),
    );
    if ("error" in opened)
      return record({ area: "control", name: "a first dispatch" }, failureOf(opened.error));
    this.checkups[place] = { ...this.checkups[place]!, traits: traitsOf(opened.result.target) };

    let hangs = 0;
    for (const [done, check] of this.checks.entries()) {
      const label = `${deviceName(description)}, ${check.area}: ${check.name}`;
      const fraction = (place + done / this.checks.length) / this.deviceCount;
      this.request.onProgress?.({ stage: "verify", label, fraction }, this.report(undefined, false));
      const finding: Finding = hangs < MOST_HANGS ? await this.perform(check, opened.result) : ABANDONED;
      if (finding !== ABANDONED) hangs = finding.details[0]?.startsWith("timed out") ? hangs + 1 : 0;
      record(check, finding);
    }
  }

  private async perform(check: Check, facts: DeviceFacts): Promise<Finding> {
    const obstacle = check.obstacle?.(facts);
    if (obstacle) return { status: "skipped", details: [obstacle] };
    const attempt = await this.attempt(async (job) => {
      const finding = await check.run(job);
      const objections = await job.device(facts.description.index).takeValidationMessages();
      return objections.length > 0 ? failIfAny([...finding.details, ...objections]) : finding;
    });
    return "error" in attempt ? failureOf(attempt.error) : attempt.result;
  }

  private async attempt<Result>(work: (job: Job) => Promise<Result>): Promise<Attempt<Result>> {
    const { signal, timeoutSeconds = TIMEOUT_SECONDS } = this.request;
    try {
      return { result: await this.engine.takeTurn(work, { signal, timeoutSeconds }) };
    } catch (error) {
      if (signal?.aborted || !(error instanceof ScoriaError)) throw error;
      return { error };
    }
  }
}

/** The errors' advice is left out, since it is about the user's own kernels. */
function failureOf({ diagnostics }: ScoriaError): Finding {
  return { status: "failed", details: diagnostics.map(({ message }) => message) };
}

function summarize(description: DeviceDescription): DeviceCheckup["device"] {
  const { index, name, type, vendorId, deviceId, apiVersion, driver, borrowedFrom } = description;
  const { subgroup, memoryHeaps, memoryTypes } = description;
  return {
    index,
    name,
    type,
    vendorId,
    deviceId,
    apiVersion,
    driver,
    borrowedFrom,
    subgroup,
    memoryHeaps,
    memoryTypes,
  };
}

function traitsOf(target: Target): string[] {
  return Object.entries(target).flatMap(([name, value]) => {
    if (value === true) return name;
    return typeof value === "string" || (name === "loopLimit" && value) ? `${name} ${value}` : [];
  });
}

import { formatDoctorReport, type CheckArea } from "../../protocol/doctor.ts";
import { examineDevices } from "../doctor/doctor.ts";
import { interruptible } from "./lifetime.ts";
import type { DeviceFlags } from "./options.ts";
import { EXIT_CODES, print, printJson } from "./output.ts";
import { ProgressLine } from "./progress-line.ts";

interface DoctorFlags extends DeviceFlags {
  readonly only?: readonly CheckArea[];
}

export async function doctorCommand({ device, only, timeout, validate, json }: DoctorFlags): Promise<void> {
  const line = new ProgressLine();
  const report = await interruptible((signal) =>
    examineDevices({
      device,
      only,
      signal,
      timeoutSeconds: timeout,
      validation: validate,
      onProgress: (progress) => line.show(progress),
    }),
  ).finally(() => line.end());
  if (json) printJson(report);
  else print(formatDoctorReport(report));
  if (!report.ok) process.exitCode = report.problem ? EXIT_CODES.device : EXIT_CODES.check;
}

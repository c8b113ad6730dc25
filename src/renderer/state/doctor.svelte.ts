import { describeVerdict, type DoctorReport } from "../../protocol/doctor.ts";
import { engine, onEngineEvent } from "../connection/engine.ts";
import { layout } from "./layout.svelte.ts";
import { notices } from "./notices.svelte.ts";
import { runner } from "./runner.svelte.ts";

/** The checks of `scoria doctor`. They go on while their dialog is closed. */
class Doctor {
  report: DoctorReport | undefined = $state.raw();
  /** After `stopped`, the report holds the checks that had finished. */
  stage: "unused" | "running" | "stopped" | "finished" = $state("unused");

  constructor() {
    onEngineEvent("doctorProgress", (report) => (this.report = report));
  }

  /** Shows the last report, unless there is none or it was cut short. */
  show(): void {
    layout.dialog = "doctor";
    if (this.stage === "unused" || this.stage === "stopped") void this.start();
  }

  async start(): Promise<void> {
    [this.report, this.stage] = [undefined, "running"];
    try {
      const report = await runner.track("Checking the devices", () => engine.doctor());
      [this.report, this.stage] = [report, "finished"];
      const action = { label: "Show the report", run: () => this.show() };
      if (layout.dialog !== "doctor") notices.tell(describeVerdict(report), { action });
    } catch (error) {
      this.stage = "stopped";
      notices.error(error);
    }
  }
}

export const doctor = new Doctor();

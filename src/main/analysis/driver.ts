// Asks a driver about a step's machine code: the device's own, or AMD's for a GPU that need not be there.
import { suggestWord } from "../../experiment/closest-word.ts";
import type { DriverChoice, DriverReport } from "../../protocol/analysis.ts";
import type { Dispatch } from "../../protocol/device-api.ts";
import { DeviceError } from "../../protocol/device.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import { untilAborted } from "../base/abort.ts";
import { DeviceClient } from "../device/client.ts";
import type { Job } from "../engine/engine.ts";
import type { OpenExperiment } from "../engine/open-experiment.ts";
import { stepAt } from "../engine/queries/queries.ts";
import { buildStep, createStepContext, prepareStep } from "../engine/run/prepared-experiment.ts";
import { aboutStep, type PreparedStep, type StepContext } from "../engine/run/prepared-step.ts";

/** RADV aborts on a name that it does not know, so a name is checked first. Newer GPUs are all `gfx` and a number. */
// prettier-ignore
const GPUS = [
  "tahiti", "pitcairn", "verde", "oland", "hainan", "bonaire", "kaveri", "kabini", "hawaii", "tonga", "iceland",
  "carrizo", "fiji", "stoney", "polaris10", "polaris11", "polaris12", "vegam", "vega10", "vega12", "vega20", "raven",
  "raven2", "renoir", "navi10", "navi12", "navi14", "navi21", "navi22", "navi23", "navi24", "vangogh", "rembrandt",
  "raphael_mendocino", "navi31", "navi32", "navi33", "phoenix", "phoenix2",
];

/** A compiler in a process of its own, so that neither its crash nor its time disturbs the device. */
export class Driver {
  private context?: Promise<StepContext>;

  private constructor(
    private readonly job: Job,
    private readonly open: OpenExperiment,
    private readonly client: DeviceClient,
    private readonly gpu?: string,
  ) {}

  static async use<Result>(
    job: Job,
    open: OpenExperiment,
    { device, gpu: given }: DriverChoice,
    work: (driver: Driver) => Promise<Result>,
  ): Promise<Result> {
    const gpu = given?.toLowerCase();
    if (gpu !== undefined && !GPUS.includes(gpu) && !/^gfx\d{4}$/.test(gpu))
      throw new ScoriaError({
        message: `there is no AMD GPU called "${given}"`,
        help: suggestWord(gpu, GPUS),
      });
    const client = new DeviceClient({ device });
    try {
      const driver = new Driver(job, open, client, gpu);
      await driver.stepContext();
      return await work(driver);
    } finally {
      await client.dispose();
    }
  }

  /** Compiles the step with that index for this driver. */
  async report(index: number): Promise<{ step: PreparedStep; report?: DriverReport }> {
    const { job, open, client, gpu } = this;
    const step = await prepareStep(await this.stepContext(), await buildStep(job, open, stepAt(open, index)));
    const ask = (dispatch: Dispatch): Promise<DriverReport | undefined> =>
      this.wait(gpu === undefined ? client.api.driverReport(dispatch) : client.api.gpuReport(gpu, dispatch));
    const report = await aboutStep(open, step, [], () =>
      job.during("pipeline", step.label, () => ask(step.dispatch(0))),
    );
    return { step, report };
  }

  private stepContext(): Promise<StepContext> {
    const { job, open, client, gpu } = this;
    return (this.context ??= createStepContext(job, open, async () => {
      if (gpu === undefined) {
        const [description, target] = await this.wait(
          Promise.all([client.api.describe(), client.api.target()]),
        );
        return { description, target };
      }
      return this.wait(client.api.describeGpu(gpu)).catch((error: unknown) => {
        if (!(error instanceof DeviceError && error.kind === "crashed")) throw error;
        const message = `the installed version of Mesa's RADV does not know the GPU "${gpu}"`;
        throw new ScoriaError({ message, help: "choose an older one, such as navi21, or update Mesa" });
      });
    }));
  }

  private wait<Result>(call: Promise<Result>): Promise<Result> {
    return untilAborted(call, this.job.signal, () => this.client.stop());
  }
}

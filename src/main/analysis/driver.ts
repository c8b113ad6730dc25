// Asks a driver about a step's machine code: the device's own, or AMD's for a GPU that need not be there.
import { suggestWord } from "../../experiment/closest-word.ts";
import type { DriverChoice, DriverReport } from "../../protocol/analysis.ts";
import { DeviceError } from "../../protocol/device.ts";
import { ScoriaError } from "../../protocol/diagnostic.ts";
import type { DeviceCalls, DeviceFacts } from "../engine/devices.ts";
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
  private constructor(
    private readonly context: StepContext,
    private readonly api: DeviceCalls,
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
    return job.engine.devices.aside(device, job.signal, async ({ api }) => {
      const context = await createStepContext(job, open, () => factsOf(api, gpu));
      return work(new Driver(context, api, gpu));
    });
  }

  /** Compiles the step with that index for this driver. */
  async report(index: number): Promise<{ step: PreparedStep; report?: DriverReport }> {
    const { context, api, gpu } = this;
    const { job, open } = context;
    const step = await prepareStep(context, await buildStep(job, open, stepAt(open, index)));
    const dispatch = step.dispatch(0);
    const report = await aboutStep(open, step, [], () =>
      job.during("pipeline", step.label, () =>
        gpu === undefined ? api.driverReport(dispatch) : api.gpuReport(gpu, dispatch),
      ),
    );
    return { step, report };
  }
}

async function factsOf(api: DeviceCalls, gpu: string | undefined): Promise<DeviceFacts> {
  if (gpu === undefined) return { description: await api.describe(), target: await api.target() };
  try {
    return await api.describeGpu(gpu);
  } catch (error) {
    if (!(error instanceof DeviceError && error.kind === "crashed")) throw error;
    const message = `the installed version of Mesa's RADV does not know the GPU "${gpu}"`;
    throw new ScoriaError({ message, help: "choose an older one, such as navi21, or update Mesa" });
  }
}

/**
 * Gives every example's and benchmark's shader to real GPUs' compilers, with no GPU: `npm run test:gpus`. RADV's null
 * device builds them for an AMD card, and SPIRV-Cross translates them to Metal, as MoltenVK does.
 */
import { Engine } from "../../src/main/engine/engine.ts";
import { NullDevice } from "../../src/native/null-device.ts";
import { findSpills } from "./amd.ts";
import { findMetalFaults, METAL_TARGET, translateToMetal } from "./metal.ts";
import { shadersFor } from "./shaders.ts";

const FAMILY = "navi21";

const wanted = process.argv.slice(2);
const engine = new Engine();
let [checked, failed] = [0, 0];
function record(name: string, faults: readonly string[]): void {
  checked++;
  if (faults.length > 0) failed++;
  for (const fault of faults) console.log(`${name}: ${fault}`);
}

let amd: NullDevice | undefined;
try {
  amd = new NullDevice(FAMILY);
  const { description } = amd.device;
  for await (const { name, dispatch, twin } of shadersFor(engine, description, amd.target, wanted))
    record(`${name} on ${FAMILY}`, findSpills(amd, dispatch, twin?.()));
  for await (const { name, dispatch } of shadersFor(engine, description, METAL_TARGET, wanted))
    record(`${name} in Metal`, findMetalFaults(translateToMetal(dispatch)));
  console.log(`${checked} shaders for ${description.name} and Metal: ${failed} with faults`);
  process.exitCode = failed === 0 && checked > 0 ? 0 : 1;
} catch (error) {
  const { message, help } = error as Error & { help?: string };
  console.error(`error: ${message}${help ? `\n  help: ${help}` : ""}`);
  process.exitCode = 2;
} finally {
  amd?.close();
  await engine.dispose();
}

// The command line. This file only declares the commands, and the others in this folder carry them out.
// Each command loads its code only when it runs, so that it starts quickly.
import { CommanderError, Option, program } from "commander";
import { STARTING_POINTS } from "../../protocol/starters.ts";
import { CHECK_AREAS } from "../../protocol/doctor.ts";
import { packageVersion } from "../base/locations.ts";
import { allowFlagChanges } from "../base/tiering.ts";
import { addBenchCommand } from "./bench.ts";
import { addDebugCommand } from "./debug.ts";
import {
  addDeviceOptions,
  collectDefine,
  parseCount,
  parseFeatures,
  parsePort,
  parseBytes,
  parseCoarsening,
  parseWorkgroup,
} from "./options.ts";
import { EXIT_CODES, reportFailure } from "./output.ts";

program
  .name("scoria")
  .description("Run WebAssembly kernels on Vulkan, look at their buffers, and profile them.")
  .version(packageVersion())
  .showHelpAfterError("  help: add --help to see the usage")
  .exitOverride()
  .argument("[file]", "an experiment, a kernel or a data file to open in the workbench")
  .action(async (file) =>
    (await import("./open.ts")).openCommand(
      file,
      program.commands.map((each) => each.name()),
    ),
  );

program
  .command("new")
  .description("write a small working kernel, and an experiment that runs it")
  .argument("<name>", "the kernel's file, such as blur.c. Its extension chooses the language")
  .addOption(
    new Option("--start <point>", "what the kernel does")
      .choices(Object.keys(STARTING_POINTS))
      .default("map"),
  )
  .action(async (name, options) => (await import("./new.ts")).newCommand(name, options));

program
  .command("serve")
  .description("serve the workbench on loopback, and print its URL")
  .argument("[file]", "an experiment, a kernel or a data file to open, or a folder to serve")
  .option("--port <number>", "by default, any free port", parsePort)
  .option("--folder <dir>", "the folder that the workbench may reach (default: the file's, or this one)")
  .action(async (file, options) => (await import("./serve.ts")).serveCommand(file, options));

program
  .command("compile")
  .description("compile a kernel to SPIR-V that any Vulkan 1.1 host can run")
  .argument("<input>", "a .wasm, .wat, .c, .cpp, .rs or .ts file")
  .argument("[output]", "the file to write", "out.spv")
  .option("-v, --verbose", "also print the SPIR-V")
  .option("--entry <name>", "the export to compile")
  .addOption(new Option("--floats <mode>", "how exact floats are").choices(["device", "exact", "fast"]))
  .addOption(
    new Option("--strategy <way>", "by default, only a very large kernel is interpreted").choices([
      "compile",
      "interpret",
    ]),
  )
  .option("--no-checks", "drop the trap checks")
  .option("--workgroup <x,y,z>", "the workgroup's size (default: 64)", parseWorkgroup)
  .option("--coarsen <n>", "make each device thread do the work of this many invocations", parseCoarsening)
  .option("--shared <bytes>", "the size of a CUDA kernel's extern __shared__ memory", parseBytes)
  .option("--features <list>", "optional device features that the shader may use", parseFeatures)
  .option("-D, --define <name=value>", "a compile-time constant; may be repeated", collectDefine)
  .option("--dump-ir [stage]", "print the compiler's IR after every stage, or after one")
  .option("--layout", "write OUTPUT.json even if the shader needs nothing more from its host")
  .action(async (input, output, options) =>
    (await import("./compile.ts")).compileCommand(input, output, options),
  );

addDeviceOptions(program.command("run"))
  .description("run an experiment")
  .argument("<file>", "an experiment, or a kernel to run on proposed buffers")
  .option("--out <dir>", "write each buffer there, as raw NAME.bin")
  .option("--verify", "check every step against the same binary on the CPU, or a shader on a second device")
  .option("--races", "verify, and look for data races and partial barriers")
  .option("--memory-dump <file>", "write the device's memory as Vulkan Memory Allocator's JSON")
  .action(async (file, options) => (await import("./run.ts")).runCommand(file, options));

addBenchCommand(program);
addDebugCommand(program);

addDeviceOptions(program.command("analyze"))
  .description("say why a kernel is slow: coalescing, bank conflicts, divergence, registers and advice")
  .argument("<file>", "an experiment, or a kernel to run on proposed buffers")
  .option("--gpu <name>", "ask AMD's compiler for this GPU, such as navi21, which need not be present")
  .option("--assembly", "also print the driver's assembly")
  .option(
    "-D, --define <name=value>",
    "a compile-time constant, in place of the file's; may be repeated",
    collectDefine,
  )
  .option("--step <number>", "only this step, counted from 1", parseCount)
  .option("--run <number>", "which of a repeated step's runs, counted from 1 (default: 1)", parseCount)
  .action(async (file, options) => (await import("./analyze-command.ts")).analyzeCommand(file, options));

program
  .command("devices")
  .description("list devices, with their features, limits, heaps and memory types")
  .option("--json", "print JSON")
  .action(async (options) => (await import("./devices.ts")).devicesCommand(options));

addDeviceOptions(program.command("doctor"), {
  device: "check only this one, as `scoria devices` lists it",
  timeout: "fail a check that takes longer (default: 60)",
})
  .description("check each device against the CPU, and print a report for a bug")
  .addOption(new Option("--only <areas...>", "run only these checks").choices(CHECK_AREAS))
  .action(async (options) => (await import("./doctor.ts")).doctorCommand(options));

program
  .command("tools")
  .description("show which clang, rustc and glslang would build kernels")
  .option("--json", "print JSON")
  .action(async (options) => (await import("./tools.ts")).toolsCommand(options));

export async function runCommandLine(): Promise<void> {
  allowFlagChanges();
  // A broken pipe, as when the output goes to `head`, is not an error.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE") process.exitCode = EXIT_CODES.device;
    });
  }

  // Commander would take the file in `--dump-ir kernel.c` for a stage. No stage's name has a dot or a slash.
  const args = process.argv.map((word, index, all) =>
    word === "--dump-ir" && /[./\\]/.test(all[index + 1] ?? "") ? "--dump-ir=all" : word,
  );

  try {
    await program.parseAsync(args);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_CODES.input;
    else await reportFailure(error, process.argv.includes("--json"));
  }
}

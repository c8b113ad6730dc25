import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

const VERDICT = "exit code ";
const SCRIPT = `while read -r file; do spirv-val --target-env vulkan1.1 "$file" 2>&1; echo "${VERDICT}$?"; done; rmdir "$PWD"`;

/** Runs spirv-val from a shell that stays open, since a fork of this large process takes longer than a trial. */
class Validator {
  private readonly folder: string = mkdtempSync(join(tmpdir(), "scoria-validate-"));
  private readonly input: Socket;
  private readonly output: Socket;
  private readonly waiting: ((complaint: string | undefined) => void)[] = [];
  private count: number = 0;

  constructor() {
    const shell = spawn("sh", ["-c", SCRIPT], { cwd: this.folder, stdio: ["pipe", "pipe", "ignore"] });
    [this.input, this.output] = [shell.stdin as Socket, shell.stdout as Socket];
    shell.unref();
    shell.on("exit", () => {
      if (validator === this) validator = undefined;
      for (const answer of this.waiting.splice(0)) answer("the shell that runs spirv-val has ended");
    });
    this.input.unref();
    let said = "";
    createInterface(this.output).on("line", (line) => {
      if (!line.startsWith(VERDICT)) return void (said += `${line}\n`);
      this.waiting.shift()!(line === `${VERDICT}0` ? undefined : said || line);
      said = "";
      if (this.waiting.length === 0) this.output.unref();
    });
  }

  async validate(spirv: Uint32Array): Promise<string | undefined> {
    const name = `${this.count++}.spv`;
    writeFileSync(join(this.folder, name), spirv);
    this.output.ref();
    this.input.write(`${name}\n`);
    const complaint = await new Promise<string | undefined>((resolve) => this.waiting.push(resolve));
    rmSync(join(this.folder, name));
    return complaint;
  }
}

let validator: Validator | undefined;

/** What spirv-val finds wrong with the shader, if anything. */
export function validateSpirv(spirv: Uint32Array): Promise<string | undefined> {
  return (validator ??= new Validator()).validate(spirv);
}

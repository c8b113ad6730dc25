import { describeProgress, isBuildStage } from "../../protocol/progress.ts";
import type { Progress } from "../../protocol/run.ts";
import { printable, tell } from "./output.ts";

const CLEAR_LINE = "\r\x1b[K";
const TICK_MS = 200;
/** A command that is over sooner shows nothing on a terminal. */
const BRIEF_MS = 400;
/** A log gets one line for each stage of a build that lasts this long. */
const SLOW_MS = 2000;

/** Tells on standard error what a slow command is waiting for. Call `end` before printing anything else. */
export class ProgressLine {
  private readonly start = performance.now();
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  private current?: { readonly progress: Progress; readonly since: number; isLogged?: boolean };
  private isDrawn = false;

  show(progress: Progress): void {
    this.current = { progress, since: performance.now() };
    this.tick();
  }

  /** Work that blocks this thread calls it now and then, since the timer cannot. */
  tick(): void {
    const { current } = this;
    if (!current) return;
    const { progress, since, isLogged } = current;
    const now = performance.now();
    if (process.stderr.isTTY) {
      if (now - this.start >= BRIEF_MS) this.draw(progress, Math.floor((now - since) / 1000));
    } else if (isBuildStage(progress.stage) && now - since >= SLOW_MS && !isLogged) {
      current.isLogged = true;
      tell(`Still ${describeProgress(progress)}…`);
    }
  }

  end(): void {
    clearInterval(this.timer);
    if (this.isDrawn) process.stderr.write(CLEAR_LINE);
    [this.current, this.isDrawn] = [undefined, false];
  }

  private draw(progress: Progress, seconds: number): void {
    const { stage, label, fraction } = progress;
    const line = isBuildStage(stage)
      ? `${describeProgress(progress)}${seconds > 0 ? `, ${seconds} s` : ""}`
      : `${stage}: ${label}${fraction === undefined ? "" : ` ${Math.floor(fraction * 100)}%`}`;
    process.stderr.write(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
    this.isDrawn = true;
  }
}

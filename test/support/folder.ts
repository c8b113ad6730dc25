import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** A temporary folder, for files that a test sets up. */
export class Folder {
  readonly root: string = realpathSync(mkdtempSync(join(tmpdir(), "scoria-test-")));

  path(name: string): string {
    return join(this.root, name);
  }

  /** An object is written as JSON. Returns the path. */
  write(name: string, contents: string | Uint8Array | object): string {
    const isRaw = typeof contents === "string" || contents instanceof Uint8Array;
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), isRaw ? contents : JSON.stringify(contents, undefined, 2));
    return this.path(name);
  }

  text(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  bytes(name: string): ArrayBuffer {
    return Uint8Array.from(readFileSync(this.path(name))).buffer;
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true, maxRetries: 3 });
  }
}

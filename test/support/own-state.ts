// Each test file gets a state folder and a cache of its own, so that it neither reads nor changes the user's.
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

const folder = join(tmpdir(), `scoria-state-${randomUUID()}`);
process.env.SCORIA_STATE = folder;
delete process.env.SCORIA_CACHE;
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));

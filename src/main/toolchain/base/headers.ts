import { join } from "node:path";
import { RESOURCES } from "../../base/locations.ts";

/** Other programs read these, and they cannot look inside a packaged app's archive. */
export const HEADERS: string = join(RESOURCES, "headers").replace(/\.asar(?=[/\\])/, ".asar.unpacked");

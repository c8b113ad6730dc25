// What a bug report needs to know of the computer, without what would identify it or its user.
import { cpus, homedir, hostname, machine, release, type, userInfo } from "node:os";
import type { DoctorReport } from "../../protocol/doctor.ts";
import { packageVersion } from "../base/locations.ts";

const VULKAN_VARIABLE = /^(VK|MVK|MESA|RADV|ACO|ANV|NVK|LP|DRI|__NV)_/;

/** The folders of an absolute path. Their names can have spaces, but a word that starts a new path ends them. */
const FOLDERS = /(?<![\w.])(?:file:\/\/|[a-z]:)?[/\\]+(?:[^/\\\s:;"']+(?: [^/\\\s:;"']+)*[/\\]+)+/gi;

export interface Identity {
  readonly home: string;
  readonly names: readonly string[];
}

function ownIdentity(): Identity {
  const names = [hostname(), hostname().split(".")[0]!];
  try {
    return { home: homedir(), names: [...names, userInfo().username] };
  } catch {
    // In a container the user may have no account.
    return { home: process.env.HOME ?? "", names };
  }
}

/** Keeps only the last part of each path, and hides the names of the user and the computer. */
export function anonymize(text: string, { home, names }: Identity = ownIdentity()): string {
  // The home folder's name can hold characters that would otherwise end a path.
  const homeless = home.length > 1 ? text.replaceAll(home, "/~") : text;
  const pathless = homeless.replace(FOLDERS, "").replaceAll("/~", "~");
  const words = names.filter(Boolean).map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  if (words.length === 0) return pathless;
  return pathless.replace(
    new RegExp(`(?<![\\p{L}\\p{N}])(${words.join("|")})(?![\\p{L}\\p{N}])`, "giu"),
    "[name]",
  );
}

export function describeSystem(): DoctorReport["system"] {
  const { node, electron } = process.versions;
  const cores = cpus();
  return {
    scoria: packageVersion(),
    runtime: electron ? `Electron ${electron}` : `Node ${node}`,
    os: `${type()} ${anonymize(release())} ${machine()}`,
    processor: `${cores.length} × ${cores[0]?.model.trim() || "unknown processor"}`,
    variables: Object.entries(process.env)
      .filter(([name]) => VULKAN_VARIABLE.test(name))
      .map(([name, value = ""]) => `${name}=${anonymize(value)}`)
      .sort(),
  };
}

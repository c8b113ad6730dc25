import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { LOADER_NAME } from "./loader.ts";

/** The CPU driver that ships inside Electron and Chromium. */
export interface SwiftShader {
  readonly application: string;
  readonly manifest: string;
  readonly library: string;
  /** The loader that ships beside it, on Linux and Windows. */
  readonly loader: string;
}

const LIBRARY_NAME =
  process.platform === "win32"
    ? "vk_swiftshader.dll"
    : `libvk_swiftshader.${process.platform === "darwin" ? "dylib" : "so"}`;

function frameworkLibraries(bundle: string, name: string): string {
  return join(bundle, "Contents", "Frameworks", `${name} Framework.framework`, "Libraries");
}

/** Around this program, in case it is Electron. */
function ownFolders(): string[] {
  const folder = dirname(process.execPath);
  if (process.platform !== "darwin") return [folder];
  // The app is APP/Contents/MacOS/NAME, but a forked child is APP/Contents/Frameworks/HELPER/Contents/MacOS/NAME.
  const bundle = join(folder, "..", "..");
  return [bundle, join(bundle, "..", "..", "..")].map((app) => frameworkLibraries(app, "Electron"));
}

function electronFolders(): string[] {
  try {
    // Only the manifest is resolved: loading the package would start its download.
    const folder = join(dirname(createRequire(import.meta.url).resolve("electron/package.json")), "dist");
    return [
      process.platform === "darwin" ? frameworkLibraries(join(folder, "Electron.app"), "Electron") : folder,
    ];
  } catch {
    return [];
  }
}

/** On Windows a browser keeps its libraries in a folder named after its version. */
function versionFolders(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /^\d+\./.test(name))
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function chromiumFolders(): string[] {
  if (process.platform === "darwin") {
    return ["Chromium", "Google Chrome", "Microsoft Edge"].map((name) =>
      frameworkLibraries(`/Applications/${name}.app`, name),
    );
  }
  if (process.platform === "win32") {
    const roots = ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"].flatMap(
      (name) => process.env[name] ?? [],
    );
    const browsers = ["Chromium", "Google\\Chrome", "Microsoft\\Edge"];
    return roots.flatMap((root) =>
      browsers.flatMap((name) => versionFolders(join(root, name, "Application"))),
    );
  }
  return [
    "/usr/lib/chromium",
    "/usr/lib/chromium-browser",
    "/usr/lib64/chromium-browser",
    "/snap/chromium/current/usr/lib/chromium-browser",
    "/opt/google/chrome",
    "/opt/microsoft/msedge",
  ];
}

export function findSwiftShader(): SwiftShader | undefined {
  return Object.entries({ Electron: [...ownFolders(), ...electronFolders()], Chromium: chromiumFolders() })
    .flatMap(([application, folders]) =>
      folders.map((folder) => ({
        application,
        manifest: join(folder, "vk_swiftshader_icd.json"),
        library: join(folder, LIBRARY_NAME),
        loader: join(folder, LOADER_NAME),
      })),
    )
    .find(({ manifest, library }) => existsSync(manifest) && existsSync(library));
}

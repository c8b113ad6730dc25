import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { onPath } from "./commands.js";

/**
 * @typedef {"apt-get" | "dnf" | "pacman" | "brew"} Manager
 *
 * @typedef {object} Requirement
 * @property {string} name
 * @property {() => boolean} present
 * @property {Partial<Record<Manager, string>>} packages Their names, with spaces between.
 */

const DATA_FOLDERS = ["/usr/share", "/usr/local/share", "/etc", "/opt/homebrew/share", "/opt/homebrew/etc"];

/** @type {(folder: string, pattern: RegExp) => boolean} */
function hasVulkanFile(folder, pattern) {
  return DATA_FOLDERS.map((data) => `${data}/vulkan/${folder}`).some(
    (path) => existsSync(path) && readdirSync(path).some((file) => pattern.test(file)),
  );
}

/** @type {(program: string, ...parameters: string[]) => string} */
function outputOf(program, ...parameters) {
  return spawnSync(program, parameters, { encoding: "utf8" }).stdout?.trim() ?? "";
}

/** @type {(rustc: string) => boolean} */
function hasWasmTarget(rustc) {
  return existsSync(outputOf(rustc, "--print", "target-libdir", "--target", "wasm32-unknown-unknown"));
}

/** @type {Requirement} */
const LOADER = {
  name: "the Vulkan loader",
  present: () => process.platform !== "linux" || outputOf("/sbin/ldconfig", "-p").includes("libvulkan.so.1"),
  packages: { "apt-get": "libvulkan1", dnf: "vulkan-loader", pacman: "vulkan-icd-loader" },
};

const MESA = { "apt-get": "mesa-vulkan-drivers", dnf: "mesa-vulkan-drivers", pacman: "vulkan-swrast" };

/** @type {Requirement[]} */
export const TO_RUN = [
  LOADER,
  {
    name: "a Vulkan driver",
    present: () =>
      process.platform === "win32" ||
      Boolean(process.env.VK_ICD_FILENAMES || process.env.VK_DRIVER_FILES) ||
      hasVulkanFile("icd.d", /\.json$/),
    packages: { ...MESA, brew: "molten-vk vulkan-loader" },
  },
];

/** @type {Requirement[]} */
export const TO_TEST = [
  LOADER,
  {
    name: "lavapipe",
    present: () => hasVulkanFile("icd.d", /^lvp_icd/),
    packages: { ...MESA, brew: "mesa" },
  },
  {
    name: "the Vulkan validation layer",
    present: () => hasVulkanFile("explicit_layer.d", /khronos_validation/),
    packages: {
      "apt-get": "vulkan-validationlayers",
      dnf: "vulkan-validation-layers",
      pacman: "vulkan-validation-layers",
      brew: "vulkan-validationlayers",
    },
  },
  {
    name: "Vulkan's headers and vk.xml",
    present: () => hasVulkanFile("registry", /^vk\.xml$/),
    packages: {
      "apt-get": "libvulkan-dev",
      dnf: "vulkan-headers",
      pacman: "vulkan-headers",
      brew: "vulkan-headers",
    },
  },
  {
    name: "RADV, whose compiler runs without an AMD GPU",
    present: () => process.platform !== "linux" || hasVulkanFile("icd.d", /^radeon_icd/),
    packages: { ...MESA, pacman: "vulkan-radeon" },
  },
  {
    name: "spirv-cross",
    present: () => onPath("spirv-cross"),
    packages: { "apt-get": "spirv-cross", pacman: "spirv-cross", brew: "spirv-cross" },
  },
  { name: "spirv-val", present: () => onPath("spirv-val"), packages: everywhere("spirv-tools") },
  {
    name: "glslang",
    present: () => onPath("glslang", "glslangValidator"),
    packages: { ...everywhere("glslang"), "apt-get": "glslang-tools" },
  },
  {
    name: "Chromium, with SwiftShader",
    present: () => onPath("chromium", "chromium-browser"),
    packages: { "apt-get": "chromium", dnf: "chromium", pacman: "chromium" },
  },
  { name: "clang", present: () => onPath("clang"), packages: { ...everywhere("clang"), brew: "llvm" } },
  {
    name: "the host's C and C++ compilers",
    present: () => onPath("cc") && onPath("c++"),
    packages: { "apt-get": "g++", dnf: "gcc-c++", pacman: "gcc" },
  },
  { name: "wasm-ld", present: () => onPath("wasm-ld"), packages: everywhere("lld") },
  {
    // Elsewhere the tests use the bundled library, which makes those of C++ slower.
    name: "wasi-libc and libc++ for WebAssembly",
    present: () => !onPath("apt-get") || existsSync("/usr/lib/wasm32-wasi/libc++abi.a"),
    packages: { "apt-get": "wasi-libc libclang-rt-dev-wasm32 libc++-dev-wasm32" },
  },
  { name: "wast2json", present: () => onPath("wast2json"), packages: everywhere("wabt") },
  {
    name: "rustc with the wasm32-unknown-unknown target",
    present: () => ["rustc", "/usr/bin/rustc"].some(hasWasmTarget),
    packages: {
      "apt-get": "rustc libstd-rust-dev-wasm32",
      dnf: "rust rust-std-static-wasm32-unknown-unknown",
      pacman: "rust rust-wasm",
    },
  },
];

/** @type {Requirement[]} */
export const TO_TEST_WINDOWS = [
  ...TO_RUN,
  {
    name: "Wine",
    present: () => onPath("wine") && onPath("wineserver"),
    packages: { "apt-get": "wine wine64", dnf: "wine", pacman: "wine" },
  },
  {
    name: "Xvfb",
    present: () => onPath("Xvfb"),
    packages: { "apt-get": "xvfb", dnf: "xorg-x11-server-Xvfb", pacman: "xorg-server-xvfb" },
  },
];

/** @type {(name: string) => Record<Manager, string>} */
function everywhere(name) {
  return { "apt-get": name, dnf: name, pacman: name, brew: name };
}

// electron-builder does not look for this name, so `npm run package` gives it. It must not be electron-builder.js,
// which Windows would run in the tool's place.
const experiment = { name: "Scoria experiment", mimeType: "application/x-scoria+json", role: "Editor" };

// A deb needs a maintainer and a home page. On GitHub they are those of the repository.
const { GITHUB_SERVER_URL, GITHUB_REPOSITORY, GITHUB_REPOSITORY_OWNER, SCORIA_HOMEPAGE } = process.env;
const homepage = SCORIA_HOMEPAGE || (GITHUB_REPOSITORY && `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}`);
if (!homepage && process.platform === "linux")
  console.error("No deb is built, since SCORIA_HOMEPAGE is not set.");

export default {
  appId: "app.scoria.workbench",
  productName: "Scoria",
  icon: "resources/icons/icon.png",
  directories: { output: "dist" },
  files: ["out/{main,preload,renderer}/**"],
  extraMetadata: { homepage },

  // koffi is native, and the user's compilers read the headers, so these must be real files.
  asar: false,
  // Copied as they are: `files` would drop whatever looks like a project's sources.
  extraResources: [{ from: "resources", to: "app/resources" }],
  // koffi and the canvas come prebuilt.
  npmRebuild: false,
  electronFuses: {
    // The device process is a fork.
    runAsNode: true,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    grantFileProtocolExtraPrivileges: false,
    resetAdHocDarwinSignature: true,
  },

  // Windows and macOS look only at a name's last extension, so there an experiment may be NAME.scoria.
  fileAssociations: [{ ...experiment, ext: "scoria" }],
  linux: {
    target: homepage ? ["AppImage", "deb"] : ["AppImage"],
    category: "Development",
    maintainer: GITHUB_REPOSITORY_OWNER ?? "Scoria",
    // Only the deb takes this one: an AppImage skips an extension with a dot in it.
    fileAssociations: [{ ...experiment, ext: "scoria.json" }],
  },
  // By default its menu entry passes --no-sandbox on every system.
  appImage: { executableArgs: [] },
  deb: { recommends: ["libvulkan1", "mesa-vulkan-drivers | vulkan-icd"] },
  mac: {
    target: "dmg",
    category: "public.app-category.developer-tools",
    fileAssociations: [
      {
        ext: ["json", "wasm", "wat", "comp", "glsl", "hlsl"],
        name: "Experiment or kernel",
        rank: "Alternate",
      },
    ],
  },
  win: { target: "nsis" },
  // File associations need an install for all users.
  nsis: { oneClick: false, perMachine: true },
};

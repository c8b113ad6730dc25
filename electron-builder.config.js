const experiment = { name: "Scoria experiment", mimeType: "application/x-scoria+json", role: "Editor" };

// Debian's format wants a maintainer and a home page. On GitHub they are those of the repository.
const { GITHUB_SERVER_URL, GITHUB_REPOSITORY, GITHUB_REPOSITORY_OWNER, SCORIA_HOMEPAGE } = process.env;
const homepage = SCORIA_HOMEPAGE ?? (GITHUB_REPOSITORY && `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}`);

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
    target: ["AppImage", "deb"],
    category: "Development",
    maintainer: GITHUB_REPOSITORY_OWNER ?? "Scoria",
    fileAssociations: [{ ...experiment, ext: "scoria.json" }],
  },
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

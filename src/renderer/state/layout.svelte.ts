export type DockTab =
  | "timing"
  | "verify"
  | "output"
  | "profile"
  | "sweep"
  | "compare"
  | "history"
  | "memory"
  | "device"
  | "problems";

export type CodeView = "source" | "wat" | "spirv" | "experiment";

export type Region = "editor" | "viewer" | "dock";

/** Which tabs, panes and dialog are showing. */
class Layout {
  dockTab: DockTab = $state("timing");
  codeView: CodeView = $state("source");
  /** Source, WAT and SPIR-V are all shown, in the viewer's place. */
  sideBySide = $state(false);
  /** Listings cost a compile and a disassembly, so they are made only while one is in view. */
  listingShown = $state(false);
  maximised: Region | undefined = $state();
  dialog: "palette" | "gallery" | "settings" | undefined = $state();

  show(tab: DockTab): void {
    this.dockTab = tab;
    this.uncover("dock");
  }

  showCode(view: CodeView): void {
    this.codeView = view;
    if (view !== "source") this.sideBySide = false;
    this.uncover("editor");
  }

  uncover(region: Region): void {
    if (this.maximised !== region) this.maximised = undefined;
    if (region === "viewer") this.sideBySide = false;
  }

  toggleSideBySide(): void {
    this.sideBySide = !this.sideBySide;
    this.showCode("source");
  }

  toggleMaximised(region: Region): void {
    this.maximised = this.maximised === region ? undefined : region;
  }
}

export const layout = new Layout();

export type DockTab =
  | "timing"
  | "verify"
  | "debugger"
  | "writes"
  | "grid"
  | "output"
  | "profile"
  | "analysis"
  | "sweep"
  | "compare"
  | "history"
  | "memory"
  | "device"
  | "problems";

export type CodeView = "source" | "wat" | "spirv" | "assembly" | "experiment";

export type Pane = "editor" | "viewer" | "dock";

/** Which tabs, panes and dialog are showing. */
class Layout {
  dockTab: DockTab = $state("timing");
  codeView: CodeView = $state("source");
  /** Source, WAT and SPIR-V are all shown, in the viewer's place. */
  sideBySide = $state(false);
  /** Listings cost a compile and a disassembly, so they are made only while one is in view. */
  listingShown = $state(false);
  maximised: Pane | undefined = $state();
  dialog: "new" | "palette" | "gallery" | "settings" | "doctor" | undefined = $state();

  show(tab: DockTab): void {
    this.dockTab = tab;
    this.uncover("dock");
  }

  showCode(view: CodeView): void {
    this.codeView = view;
    if (view !== "source") this.sideBySide = false;
    this.uncover("editor");
  }

  uncover(pane: Pane): void {
    if (this.maximised !== pane) this.maximised = undefined;
    if (pane === "viewer") this.sideBySide = false;
  }

  toggleSideBySide(): void {
    this.sideBySide = !this.sideBySide;
    this.showCode("source");
  }

  /** With room to spare, a panel writes out what its tooltips say. */
  get isSpelledOut(): boolean {
    return this.maximised === "dock";
  }

  toggleMaximised(pane: Pane): void {
    this.maximised = this.maximised === pane ? undefined : pane;
  }
}

export const layout = new Layout();

import { isSameLine, type LaneRow, laneRows, rowBehind, worstOf } from "../../charts/lane-rows.ts";
import type { Analysis, AnalyzedStep, SourceLineRef } from "../../protocol/analysis.ts";
import { engine } from "../connection/engine.ts";
import type { Command } from "../state/commands.svelte.ts";
import { gpuChoice } from "../state/gpu-choice.svelte.ts";
import { type LaneMark, type LaneMarks, laneMarks } from "../state/lane-marks.svelte.ts";
import { layout } from "../state/layout.svelte.ts";
import { Measured } from "../state/measured.svelte.ts";
import { runner } from "../state/runner.svelte.ts";
import { workbench } from "../state/workbench.svelte.ts";

class Analyzer {
  /** Its lines only fit while the code stays on them, which a new comment can change. */
  readonly result = new Measured<Analysis>(({ fingerprints, code }) =>
    JSON.stringify([fingerprints.timing, ...code.values()]),
  );
  running = $state(false);

  readonly step: AnalyzedStep | undefined = $derived(
    this.result.value?.steps.find(({ index }) => index === workbench.step?.index),
  );
  readonly rows: readonly LaneRow[] = $derived(this.step ? laneRows(this.step) : []);
  /** The row that is pictured. It can be assigned, and starts as the one that matters most. */
  selected: LaneRow | undefined = $derived(
    this.step?.advice.map((advice) => rowBehind(advice, this.rows)).find(Boolean) ?? worstOf(this.rows),
  );

  constructor() {
    $effect.root(() => {
      $effect(() => laneMarks.set(this.step && !this.result.stale ? this.#marksOf(this.step) : undefined));
    });
  }

  async run(): Promise<void> {
    const { document, device } = workbench;
    layout.show("analysis");
    this.result.begin();
    this.running = true;
    const analysis = await runner.perform("Analyzing", () =>
      engine.analyze(document, { device: device?.index, gpu: gpuChoice.name }),
    );
    if (analysis) this.result.set(analysis);
    this.running = false;
  }

  #marksOf({ advice }: AnalyzedStep): LaneMarks {
    const files = new Map<string, Map<number, LaneMark>>();
    const marked: SourceLineRef[] = [...advice, ...this.rows.filter(({ brief }) => brief)];
    for (const place of marked) {
      const rows = this.rows.filter((row) => isSameLine(row, place));
      const advised = advice.filter((each) => isSameLine(each, place));
      const chief = (advised[0] && rowBehind(advised[0], rows)) ?? worstOf(rows.filter(({ brief }) => brief));
      const figures = rows.map(
        ({ subject, figure, pattern }) => `${subject}: ${figure}${pattern && `, ${pattern}`}`,
      );
      if (!files.has(place.file)) files.set(place.file, new Map());
      files.get(place.file)!.set(place.line, {
        text: chief?.brief ?? "!",
        hover: [figures.join("\n"), ...advised.map(({ message }) => message)].filter(Boolean).join("\n\n"),
        isSlow: advised.length > 0,
        show: () => {
          this.selected = chief ?? this.selected;
          layout.show("analysis");
        },
      });
    }
    return files;
  }
}

export const analyzer = new Analyzer();

export const ANALYSIS_COMMANDS: Command[] = [
  {
    id: "analyze",
    title: "Analyze why it is slow",
    key: "Shift+F7",
    enabled: () => !runner.isTaken && workbench.step !== undefined,
    run: () => analyzer.run(),
  },
];

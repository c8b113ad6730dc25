import type { Diagnostic } from "../../protocol/diagnostic.ts";
import { diagnosticsOf, isError } from "../connection/failures.ts";
import { analysis } from "./analysis.svelte.ts";
import { initialData } from "./initial-data.svelte.ts";
import { runner } from "./runner.svelte.ts";
import { workbench } from "./workbench.svelte.ts";

const SEVERITIES = ["error", "warning", "note"];

const rank = ({ severity = "error" }: Diagnostic): number => SEVERITIES.indexOf(severity);

/** All current diagnostics, without duplicates, errors first. */
class Problems {
  readonly all: readonly Diagnostic[] = $derived.by(() => {
    const { project, deviceProblems, step } = workbench;
    const unreadable = step && project.unreadable.get(step.step.kernel);
    const gathered = [
      ...deviceProblems,
      ...project.parsed.problems,
      ...(unreadable && !project.trusted ? diagnosticsOf(unreadable) : []),
      ...analysis.diagnostics,
      ...workbench.signatures.warnings,
      // A fix is for the text that was run. The analysis offers it again if it still applies.
      ...((runner.failure ?? runner.result ?? initialData.current)?.diagnostics ?? []).filter(
        ({ fix }) => !fix || runner.triedDocument === workbench.document,
      ),
    ];
    const keys = gathered.map(({ file, line, column, message }) => [file, line, column, message].join());
    const first = new Map(keys.map((key, index) => [key, index] as const).reverse());
    return gathered
      .filter((_, index) => first.get(keys[index] ?? "") === index)
      .sort((a, b) => rank(a) - rank(b));
  });

  readonly errors: readonly Diagnostic[] = $derived(this.all.filter(isError));
}

export const problems = new Problems();

import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "playwright";

/** What axe finds that is serious or worse, in the page or in one part of it. */
export async function findSeriousFaults(page: Page, part: string = "html"): Promise<string[]> {
  const { violations } = await new AxeBuilder({ page }).include(part).setLegacyMode().analyze();
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

import type { Place } from "../../../protocol/diagnostic.ts";
import type { Symbols } from "../code/symbols.ts";

/** The user's line for the instruction at `site`. In a library, that is the line of `call`, the user's latest. */
export function placeOfSite(symbols: Symbols, site: number, call: number): Place {
  const index = symbols.functionHolding(site);
  const body = symbols.module.functions[index]?.body;
  // A result is stored once its function has returned, and the site is then the function's start.
  const offset =
    site === body?.start ? body.instructions.findLast((each) => symbols.placeOf(each.offset))?.offset : site;
  const place = symbols.placeOf(symbols.own.has(index) ? (offset ?? site) : call);
  return place ? { ...place, column: place.column || undefined } : { file: symbols.code.inputs[0] };
}

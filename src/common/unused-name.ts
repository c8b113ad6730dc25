/** `stem`, or if that is taken `stem2`, `stem3` and so on. */
export function unusedName(stem: string, taken: readonly string[]): string {
  let name = stem;
  for (let suffix = 2; taken.includes(name); suffix++) name = `${stem}${suffix}`;
  return name;
}

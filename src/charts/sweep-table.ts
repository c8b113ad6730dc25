import type { Sweep, SweepPoint } from "../protocol/profile.ts";

export interface SettingColumn {
  readonly label: string;
  readonly textOf: (point: SweepPoint) => string;
}

/** A search through several steps has too many axes for a table, and changes few of them at a time. */
const MOST_SEARCH_COLUMNS = 4;

/** A column for each of a sweep's axes, the linked ones too. */
export function axisColumns({ dimensions }: Sweep): SettingColumn[] {
  return dimensions.flatMap(({ linked = [], ...first }, index) =>
    [first, ...linked].map(({ label, values }) => ({
      label,
      textOf: ({ at }: SweepPoint): string => values[at[index]!]!,
    })),
  );
}

/** The columns that tell variants apart, in a table for people to read. */
export function settingColumns(sweep: Sweep): SettingColumn[] {
  const isWide = sweep.isSearch && sweep.dimensions.length > MOST_SEARCH_COLUMNS;
  return isWide ? [{ label: "variant", textOf: ({ label }): string => label }] : axisColumns(sweep);
}

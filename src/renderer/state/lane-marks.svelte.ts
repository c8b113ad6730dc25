/** What an analysis says of one line, for the editor's gutter. */
export interface LaneMark {
  /** A few characters. */
  readonly text: string;
  readonly hover: string;
  /** There is advice about the line. */
  readonly isSlow: boolean;
  /** Shows the line in the Analysis panel. */
  show(): void;
}

/** By file and then by line, from 1. */
export type LaneMarks = ReadonlyMap<string, ReadonlyMap<number, LaneMark>>;

let marks: LaneMarks | undefined = $state.raw();

export const laneMarks = {
  set(next: LaneMarks | undefined): void {
    marks = next;
  },
  of: (file: string): ReadonlyMap<number, LaneMark> | undefined => marks?.get(file),
};

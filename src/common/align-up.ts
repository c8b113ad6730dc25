/** Rounds up to a multiple of `alignment`. It divides, since sizes can exceed the 32 bits that a mask works on. */
export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

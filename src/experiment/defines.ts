/** A name, or the id of a specialization constant. */
export const DEFINE_NAME = /^([A-Za-z_][A-Za-z0-9_]{0,63}|0|[1-9]\d{0,9})$/;

/**
 * A name, a type such as `unsigned int` or `std::array<float, 4>`, or a number that JSON cannot spell. None of these can
 * carry code or a flag.
 */
export const DEFINE_TEXT =
  /^([A-Za-z_]\w{0,63}(( |::)[A-Za-z_]\w{0,63}){0,3}(<[\w:, <>]{1,128}>)?|-?(\d{1,20}|0x[\dA-Fa-f]{1,16}|Infinity))$/;

export function isConstantId(defineName: string): boolean {
  return /^\d/.test(defineName);
}

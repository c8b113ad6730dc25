// Turns a table's headings into the fields of a struct that C, GLSL and Rust can all declare.
const RESERVED = new Set(
  `auto bool break case char class const continue default do double else enum extern false float fn for goto half
  highp if in inout int let long loop lowp match mediump mod out pub ref register return self short signed sizeof static
  struct switch true type typedef uint union unsigned use void volatile while`.split(/\s+/),
);
const LONGEST_NAME = 40;

/** `Sepal.Length (cm)` becomes `Sepal_Length_cm`. A heading with no usable name becomes `column3`. */
export function fieldNames(headings: readonly string[]): string[] {
  const taken = new Set<string>();
  return headings.map((heading, position) => {
    const words =
      heading
        .normalize("NFKD")
        .replace(/\p{M}/gu, "")
        .match(/[A-Za-z\d]+/g) ?? [];
    const plain = words
      .join("_")
      .slice(0, LONGEST_NAME)
      .replace(/^(?=\d)/, "_");
    let name = RESERVED.has(plain) ? `${plain}_` : plain || `column${position + 1}`;
    while (taken.has(name)) name += `_${position + 1}`;
    taken.add(name);
    return name;
  });
}

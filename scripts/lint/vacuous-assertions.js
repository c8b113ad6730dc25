// Assertions that pass whatever the code does, as entries for ESLint's `no-restricted-syntax`.

const SUBSET = "CallExpression[callee.property.name='toMatchObject']";
const PART = ":matches(Property, ArrayExpression)";
const ASYNC_MATCHER = [
  "[callee.object.property.name=/^(resolves|rejects)$/]",
  "[callee.object.object.property.name=/^(resolves|rejects)$/]",
  "[callee.object.callee.property.name='poll']",
  "[callee.object.object.callee.property.name='poll']",
  "[callee.property.name='toMatchFileSnapshot']",
  "[callee.property.name='assert'][arguments.0.callee.property.name='asyncProperty']",
].join(", ");

export const VACUOUS_ASSERTIONS = [
  {
    selector: `${SUBSET} > .arguments ${PART} > :matches(Literal[regex], NewExpression[callee.name='RegExp'])`,
    message: "toMatchObject takes a RegExp for an object with no keys. Use expect.stringMatching.",
  },
  {
    selector: [`${SUBSET} > .arguments ${PART}`, SUBSET]
      .map((parent) => `${parent} > ObjectExpression[properties.length=0]`)
      .join(", "),
    message: "In toMatchObject, {} matches anything. Use toEqual, or expect.anything() if that is meant.",
  },
  {
    selector: `ExpressionStatement > CallExpression:matches(${ASYNC_MATCHER})`,
    message: "Await this assertion, or the test can end before it fails.",
  },
  {
    selector: "ExpressionStatement > CallExpression[callee.name='expect']",
    message: "This expect has no matcher.",
  },
];

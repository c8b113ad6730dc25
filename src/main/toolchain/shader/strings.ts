// glslang 12 garbles the bytes that follow any character outside ASCII in a string. So a printed format passes through it
// in ASCII.
const STRING = /"(?:\\.|[^"\\\n])*"/g;
const NOT_ASCII = /[\u0080-\uffff]/g;
const ESCAPED = /<scoria:(\d+)>/g;

export function escapeStrings(source: string): string {
  return source.replace(STRING, (text) =>
    text.replace(NOT_ASCII, (unit) => `<scoria:${unit.charCodeAt(0)}>`),
  );
}

export function unescapeString(text: string): string {
  return text.replace(ESCAPED, (_, code: string) => String.fromCharCode(Number(code)));
}

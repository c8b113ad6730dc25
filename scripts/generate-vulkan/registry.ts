import { XMLParser } from "fast-xml-parser";

/** A structure's member or a command's parameter. */
export interface Declaration {
  readonly name: string;
  readonly type: string;
  readonly pointers: number;
  readonly constant: boolean;
  /** True for a pointer to several values. */
  readonly many: boolean;
  /** The length of an inline array, as a number or a constant's name. */
  readonly length?: string;
  /** For `sType`, the name of its only value. */
  readonly value?: string;
}

export interface TypeDefinition {
  readonly category: string;
  readonly alias?: string;
  /** What a `typedef` stands for. */
  readonly base?: string;
  readonly members: readonly Declaration[];
}

export interface Enumerant {
  readonly group: string;
  readonly value: number;
  /** The extension that adds it; absent in the core. */
  readonly extension?: string;
}

export interface Registry {
  readonly types: ReadonlyMap<string, TypeDefinition>;
  readonly commands: ReadonlyMap<string, { result: string; parameters: readonly Declaration[] }>;
  readonly enumerants: ReadonlyMap<string, Enumerant>;
}

interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  readonly text: string;
}

function toElement(node: Record<string, unknown>): Element {
  const tag = Object.keys(node).find((key) => key !== ":@") ?? "";
  if (tag === "#text") return { tag, attributes: {}, children: [], text: String(node[tag]) };
  const children = (node[tag] as Record<string, unknown>[])
    .map(toElement)
    .filter(
      (child) => child.tag !== "comment" && (child.attributes.api?.split(",").includes("vulkan") ?? true),
    );
  const attributes = (node[":@"] ?? {}) as Element["attributes"];
  return { tag, attributes, children, text: children.map((child) => child.text).join(" ") };
}

function select(root: Element, ...path: string[]): Element[] {
  return path.reduce(
    (found, tag) => found.flatMap(({ children }) => children.filter((child) => child.tag === tag)),
    [root],
  );
}

function textOf(root: Element, ...path: string[]): string | undefined {
  return select(root, ...path)[0]?.text;
}

function readDeclaration(element: Element): Declaration {
  return {
    name: textOf(element, "name") ?? "",
    type: textOf(element, "type") ?? "",
    pointers: element.text.split("*").length - 1,
    constant: element.text.startsWith("const"),
    many: element.attributes.len !== undefined,
    length: /\[\s*(\w+)\s*\]/.exec(element.text)?.[1],
    value: element.attributes.values,
  };
}

function readValue({ attributes }: Element, extensionNumber?: string): number {
  if (attributes.bitpos !== undefined) return 2 ** Number(attributes.bitpos);
  if (attributes.offset === undefined) return Number(attributes.value);
  const value =
    1e9 + (Number(attributes.extnumber ?? extensionNumber) - 1) * 1000 + Number(attributes.offset);
  return attributes.dir === "-" ? -value : value;
}

function readEnumerants(root: Element): Map<string, Enumerant> {
  const enumerants = new Map<string, Enumerant>();
  const add = (element: Element, group: string | undefined, extension?: Element["attributes"]): void => {
    const { name } = element.attributes;
    const value = readValue(element, extension?.number);
    if (!name || !group || Number.isNaN(value) || enumerants.has(name)) return;
    enumerants.set(name, { group, value, extension: extension?.name });
  };
  for (const group of select(root, "enums")) {
    for (const element of select(group, "enum")) add(element, group.attributes.name);
  }
  for (const element of select(root, "feature", "require", "enum")) add(element, element.attributes.extends);
  for (const extension of select(root, "extensions", "extension")) {
    for (const element of select(extension, "require", "enum"))
      add(element, element.attributes.extends, extension.attributes);
  }
  return enumerants;
}

/** Reads what the bindings need from the text of Khronos's `vk.xml`. */
export function readRegistry(xml: string): Registry {
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    parseTagValue: false,
    ignoreDeclaration: true,
  });
  const [root] = select(toElement({ document: parser.parse(xml) }), "registry");
  if (!root) throw new Error("This is not a Vulkan registry");
  return {
    types: new Map(
      select(root, "types", "type").map((type) => [
        type.attributes.name ?? textOf(type, "name") ?? textOf(type, "proto", "name") ?? "",
        {
          category: type.attributes.category ?? "",
          alias: type.attributes.alias,
          base: textOf(type, "type"),
          members: select(type, "member").map(readDeclaration),
        },
      ]),
    ),
    commands: new Map(
      select(root, "commands", "command").map((command) => [
        textOf(command, "proto", "name") ?? "",
        {
          result: textOf(command, "proto", "type") ?? "",
          parameters: select(command, "param").map(readDeclaration),
        },
      ]),
    ),
    enumerants: readEnumerants(root),
  };
}

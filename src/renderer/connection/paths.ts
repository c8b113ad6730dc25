// The engine may run on any system, so both kinds of slash separate names.

export function baseName(path: string): string {
  return path.replace(/^.*[/\\]/, "");
}

export function folderOf(path: string): string {
  return path.replace(/(?<=.)[/\\][^/\\]*$/, "");
}

export function joinPath(folder: string, name: string): string {
  return /^([/\\]|[a-z]:)/i.test(name) ? name : `${folder.replace(/[/\\]$/, "")}/${name}`;
}

/** "blur" for blur.scoria.json and for blur.scoria. */
export function experimentName(path: string): string {
  return baseName(path).replace(/(\.scoria)?(\.json)?$/i, "");
}

/** Extensions may be written with or without their dot. */
export function hasExtension(name: string, extensions: readonly string[]): boolean {
  return extensions.some((extension) => name.toLowerCase().endsWith(extension.replace(/^\.?/, ".")));
}

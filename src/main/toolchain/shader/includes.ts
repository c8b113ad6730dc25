// This folder holds what a GLSL or HLSL build needs around glslang: includes, HLSL's entries and registers, and source lines.
// This file finds the included files itself and gives glslang copies, so it reads nothing that the kernel may not.
import { statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { checkInputs } from "../base/inputs.ts";
import { readInputText } from "../base/read-input.ts";
import type { Source } from "../base/types.ts";
import type { BuildFolder } from "../host/build-folder.ts";

export interface StagedShader {
  /** Each file's text as glslang gets it, by path. The kernel is first. */
  readonly texts: ReadonlyMap<string, string>;
  /** The user's file that glslang means by a name. */
  pathOf(name: string): string;
  /** Puts the names that the user wrote into one of glslang's messages. */
  withOwnNames(message: string): string;
}

const GAP = String.raw`(?:[^\S\n]|/\*(?:(?!\*/)[^])*\*/)*`;
const INCLUDE = new RegExp(String.raw`#${GAP}include\b${GAP}(?:"([^"\n]*)"|<([^>\n]*)>)?`, "g");
const CONTINUED_LINE = /^(?:.*\\\n)+.*/gm;
const PRAGMA_ONCE = /^[ \t]*#[ \t]*pragma[ \t]+once\b/m;
const COPY_NAME = /(?:\.[/\\])*included-(\d+)/g;

/**
 * Copies every file that the shader could include into the build folder, whichever way its `#if`s go.
 * `adapt` may change a text, but not the numbers of its lines.
 */
export async function stageIncludes(
  source: Source,
  buildFolder: BuildFolder,
  adapt: (text: string) => string,
): Promise<StagedShader> {
  /** The paths of the copies, by number. One that was not found has only the name that was asked for. */
  const copies: string[] = [];
  const copyName = (path: string): string =>
    `included-${copies.includes(path) ? copies.indexOf(path) : copies.push(path) - 1}`;
  /** By file: its own folder, then those of the files that led to it. */
  const searched = new Map([[source.path, [dirname(source.path)]]]);
  const texts = new Map<string, string>();

  for (const [file, folders] of searched) {
    await checkInputs(source, [file]);
    const own = file === source.path ? source.text : await readInputText(file);
    const text = joinContinuedLines(own).replace(INCLUDE, (directive, quoted?: string, angled?: string) => {
      const name = (quoted ?? angled)?.replaceAll("\\", "/");
      if (name === undefined) return `#include ?${lineEndsOf(directive)}`;
      const found = folders.map((folder) => resolve(folder, name)).find(isFile);
      if (found && !searched.has(found)) searched.set(found, [...new Set([dirname(found), ...folders])]);
      return `#include "${copyName(found ?? name)}"${lineEndsOf(directive)}`;
    });
    // glslang needs a newline after a directive, even the last.
    texts.set(file, `${adapt(text)}\n`);
  }
  for (const [number, path] of copies.entries()) {
    const text = texts.get(path);
    if (text !== undefined) await writeFile(buildFolder.file(copyName(path)), withGuard(text, number));
  }

  const withOwnNames = (message: string): string =>
    message.replace(COPY_NAME, (name, number: string) => copies[Number(number)] ?? name);
  return {
    texts,
    withOwnNames,
    pathOf: (name) =>
      /^(\d+|stdin)$/.test(name) ? source.path : resolve(dirname(source.path), withOwnNames(name)),
  };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function lineEndsOf(text: string): string {
  return text.replace(/[^\n]/g, "");
}

/** A backslash can split a directive anywhere, so continued lines are joined. Later lines keep their numbers. */
function joinContinuedLines(text: string): string {
  return text.replace(CONTINUED_LINE, (lines) => lines.replaceAll("\\\n", "") + lineEndsOf(lines));
}

/** glslang ignores `#pragma once`. */
function withGuard(text: string, number: number): string {
  if (!PRAGMA_ONCE.test(text)) return text;
  const guard = `SCORIA_INCLUDED_${number}`;
  return `#ifndef ${guard}\n#define ${guard}\n#line 1\n${text.replace(PRAGMA_ONCE, "")}\n#endif\n`;
}

import type { SymbolKind } from "../protocol/symbols.ts";

// Beside a file's words, the index holds facts about it as terms. Their prefixes are characters that no word can hold.

/** A word of a defined name, or of a document's heading. */
export function nameTerm(term: string): string {
  return `¬${term}`;
}

/** A word of the file's path. */
export function pathTerm(term: string): string {
  return `¶${term}`;
}

/** A defined name, whatever its case and separators: `Router.add_route` and `routerAddRoute` are one. */
export function definitionTerm(name: string): string {
  return `§${name
    .normalize()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .toLowerCase()}`;
}

/** A defined name exactly as it is spelled. */
export function spellingTerm(name: string): string {
  return `¤${name.normalize()}`;
}

/** Marks a chunk that is a licence header. */
export const LICENCE_TERM = "©";

export const STRONGEST_DEFINITION = 4;

/** The count under which a definition is indexed. Of several things with one name, people mostly mean the type. */
export function definitionStrength(kind: SymbolKind, isMember: boolean): number {
  if (["class", "struct", "record", "enum", "trait", "interface", "type", "module"].includes(kind)) {
    return isMember ? 3 : STRONGEST_DEFINITION;
  }
  if (["function", "macro"].includes(kind)) return 3;
  return kind === "method" || !isMember ? 2 : 1;
}

/** A path without its extension, which says nothing about the subject. */
export function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/])\.[^./]+$/, "");
}

export const LICENCE_WORDING =
  /copyright\b.*\d{4}|copyright (?:\(c\)|©)|spdx-license|licen[sc]ed (?:to|under)|all rights reserved|permission is hereby|licen[sc]e that can be found/i;

import type { SymbolKind } from "../protocol/symbols.ts";

// Beside a file's words, the index holds facts about it as terms. Their prefixes are characters that no word can hold.

/** A word of a definition's own name, or of a section's heading. */
export function nameTerm(term: string): string {
  return `¬${term}`;
}

/** A word of a name that is declared in a chunk but has none of its own, such as a field or a short constant. */
export function memberTerm(term: string): string {
  return `·${term}`;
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

/** Some languages name a module by its whole path, as in `Shop.Cart`. */
export function lastSegmentOf(name: string): string {
  return /[^.:\\]+$/.exec(name)?.[0] ?? name;
}

export const LICENCE_WORDING =
  /copyright\b.*\d{4}|copyright (?:\(c\)|©)|spdx-license|licen[sc]ed (?:to|under)|all rights reserved|permission is hereby|licen[sc]e that can be found/i;

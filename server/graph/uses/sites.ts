import type { KeyLink } from "../../protocol/links.ts";
import type { Access, Confidence } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCall, isKey, type ReferenceFact, type SymbolFact } from "../../syntax/facts.ts";
import { locate } from "../files/source-files.ts";
import type { FoundUse } from "./use-finder.ts";

/** A place that uses a symbol. */
export interface UseSite {
  path: string;
  line: number;
  /** Where the name starts in the file's text. */
  offset: number;
  /** The innermost symbol around it; null at the top level of a file. */
  enclosing: LocatedSymbol | null;
  confidence: Confidence;
  /** See `Match`. */
  likelihood: number;
  access: Access;
  link?: KeyLink;
}

/** A word in a file. */
export type Occurrence = Pick<UseSite, "path" | "offset">;

export interface SiteList {
  /** Resolved ones first; among those, the files nearest to the symbol first. */
  sites: UseSite[];
  /** References by its name that lead nowhere known. */
  unexplained: Occurrence[];
  /** A higher limit would give more or, for a method with a very common name, would search further. */
  truncated: boolean;
}

/** A symbol's calls and its other uses. */
export interface UseSites extends Omit<SiteList, "sites"> {
  calls: UseSite[];
  references: UseSite[];
}

/** Whether it only writes an address down, as a link on a page does, and so runs nothing. */
export function isAddressOnly({ link, access }: Partial<Pick<UseSite, "link" | "access">>): boolean {
  return link?.kind === "route" && access === "read";
}

export const NO_USES: UseSites = { calls: [], references: [], unexplained: [], truncated: false };

export function siteOf({ file, reference, confidence, likelihood }: FoundUse, target: SymbolFact): UseSite {
  const [enclosing] = file.around(reference.at);
  return {
    path: file.path,
    line: reference.line,
    offset: reference.at,
    enclosing: enclosing ? locate(enclosing) : null,
    confidence,
    likelihood,
    access: accessOf(reference, target),
  };
}

function accessOf(reference: ReferenceFact, target: SymbolFact): Access {
  if (isCall(reference)) return "call";
  const setsField = isKey(reference) && target.kind !== "constant" && target.kind !== "variable";
  return setsField || reference.kind === "write" ? "write" : "read";
}

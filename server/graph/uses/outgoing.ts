// Where the names in a piece of code lead.

import type { KeyLink } from "../../protocol/links.ts";
import type { Access, Confidence } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import type { ReferenceFact } from "../../syntax/facts.ts";
import { isCall, isCallableKind } from "../../syntax/facts.ts";
import type { SourceFile, SourceFiles } from "../files/source-files.ts";
import { locate } from "../files/source-files.ts";
import type { GraphState } from "../graph-state.ts";
import type { ResolvedReference } from "./references.ts";

/** A name in the code, and a symbol that it means. */
export interface Link {
  target: LocatedSymbol;
  line: number;
  confidence: Confidence;
  isCall: boolean;
  /** Unless it goes through a key. */
  reference?: ReferenceFact;
  /** Both are set where it goes through a key. */
  link?: KeyLink;
  access?: Access;
}

/** A call on an unknown receiver has possible callees only if few files define the name. */
const MAX_GUESSED_FILES = 3;

export function linksOf(resolved: ResolvedReference, least: Confidence, { matcher, sources }: GraphState): Link[] {
  const { reference, targets } = resolved;
  const namesakes = least === "possible" ? namesakesOf(resolved, sources) : [];
  const guessed = namesakes.length <= MAX_GUESSED_FILES ? namesakes.flatMap((file) => file.named(reference.name)) : [];
  return [...targets.keys(), ...guessed].flatMap((target) => {
    const { is } = matcher.match(resolved, target);
    if (is !== "resolved" && is !== least) return [];
    return {
      target: locate(target),
      line: reference.line,
      reference,
      confidence: is === "resolved" ? is : least,
      isCall: isCall(reference),
    };
  });
}

/** Whether a call may lead into the project, but to too many places to guess, or through a variable. */
export function isUnfollowed(resolved: ResolvedReference, sources: SourceFiles): boolean {
  const isHeld = resolved.callsValue && ![...resolved.targets.keys()].some(({ symbol }) => isCallableKind(symbol.kind));
  return isHeld || namesakesOf(resolved, sources).length > MAX_GUESSED_FILES;
}

/** The files that define the name of a call of which nothing is known. */
function namesakesOf({ file, reference, open, targets }: ResolvedReference, sources: SourceFiles): SourceFile[] {
  const isUnknown = isCall(reference) && open !== "nothing" && targets.size === 0;
  return isUnknown ? sources.having("defines", reference.name, file) : [];
}

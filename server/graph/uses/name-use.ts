import type { Proof } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { ANONYMOUS, type ReferenceFact } from "../../syntax/facts.ts";
import type { Definition, SourceFile } from "../files/source-files.ts";
import { locate } from "../files/source-files.ts";
import type { GraphState } from "../graph-state.ts";
import { unique } from "../memo.ts";
import { definitionsIn } from "../resolution.ts";
import { typesIn } from "../types/hierarchy.ts";
import { holderOf } from "./name-lookup.ts";
import type { ResolvedReference } from "./references.ts";

/** A reference, with what is known of it apart from any one symbol. */
export interface NameUse {
  reference: ReferenceFact;
  targets: LocatedSymbol[];
  /** Why it means nothing but those, or something that is no symbol. */
  proof: Proof | undefined;
  /** The project's types that stand before the dot and those that they inherit from, or with no name, its modules. */
  receivers: { path: string; name: string | null }[];
  /** One of those inherits from a library, which may supply any member. */
  hasLibraryBase: boolean;
}

type Holders = Pick<NameUse, "receivers" | "hasLibraryBase">;

export function nameUseOf({ file, reference, targets, proof }: ResolvedReference, state: GraphState): NameUse {
  const holders = state.evaluator.lookups.attempt(() => holdersOf(reference, file, state));
  return {
    reference,
    targets: [...targets.keys()].map(locate),
    proof,
    receivers: [],
    hasLibraryBase: false,
    ...holders,
  };
}

function holdersOf(reference: ReferenceFact, file: SourceFile, { evaluator, hierarchy }: GraphState): Holders {
  const location = { file, at: reference.at };
  const holder = holderOf(reference);
  const named = holder === null ? [] : evaluator.evaluate(holder, location);
  const holders = [...named, ...evaluator.values(evaluator.holders(named, location))];
  const types = unique([...typesIn(holders), ...definitionsIn(holders)]);
  const ancestors = types.flatMap((type) => hierarchy.ancestors(type));
  const modules = holders.flatMap((each) => (each.is === "module" ? each.files : []));
  return {
    receivers: [
      ...[...types, ...typesIn(ancestors)].map((type) => ({ path: type.file.path, name: nameForMembers(type) })),
      ...modules.map((module) => ({ path: module.path, name: null })),
    ],
    hasLibraryBase: ancestors.some(({ is }) => is === "external"),
  };
}

/** The members of an anonymous type are called after what it stands in. */
function nameForMembers({ file, symbol }: Definition): string {
  if (symbol.name !== ANONYMOUS) return symbol.name;
  const member = file.outline.minorSymbols.find(({ start }) => start > symbol.start && start < symbol.end);
  return member?.parent ?? symbol.name;
}

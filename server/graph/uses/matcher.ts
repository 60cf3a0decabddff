import { hasPrivateModifier } from "../../languages/conventions.ts";
import type { Confidence, Proof } from "../../protocol/relations.ts";
import { IN_HAND } from "../../store/code-index.ts";
import {
  ANONYMOUS,
  type ExportFact,
  isCall,
  isCallableKind,
  isDataKind,
  type ReferenceFact,
  type SymbolFact,
} from "../../syntax/facts.ts";
import { holdsTests, moduleStem } from "../../syntax/names.ts";
import { lastNameIn, nameOf } from "../../syntax/trees.ts";
import { filesLoadedBy } from "../files/imports.ts";
import { type Definition, type SourceFile, staysHome } from "../files/source-files.ts";
import { memo } from "../memo.ts";
import type { Resolution } from "../resolution.ts";
import type { Evaluator } from "../types/evaluator.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { takes } from "../types/overloads.ts";
import { extendedTypeOf, type Uncertainty } from "./name-lookup.ts";
import type { ResolvedReference } from "./references.ts";

/** How a reference stands to a symbol of its name. */
export type Match =
  /** The likelihood is a rough chance that the symbol is meant, from 0 to 1. It only orders possible uses. */
  | { is: Confidence; likelihood: number }
  /** Nothing speaks for the symbol but its name, and nothing rules it out. */
  | { is: "unexplained" }
  | { is: "excluded"; proof: Proof };

const LIKELIHOOD = {
  /** One of several overloads, or of several namesakes. */
  ambiguous: 0.7,
  /** Through a base or an interface. */
  dispatch: 0.65,
  /** An inference leads to a namesake. */
  otherwiseMeant: 0.02,
  /** What an unknown receiver starts from, and what each sign adds. */
  unknown: 0.05,
  namedLikeOwner: 0.25,
  onlyDefinition: 0.2,
  nearOwner: 0.1,
};

/** Decides whether a reference means a given symbol, may mean it, or cannot. */
export class TargetMatcher {
  private readonly passedAround = new Map<Definition, boolean>();
  private readonly neighbours = new Map<Definition, Set<SourceFile>>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  match(resolved: ResolvedReference, target: Definition): Match {
    return this.evaluator.lookups.attempt(() => this.judge(resolved, target)) ?? { is: "unexplained" };
  }

  private judge(resolved: ResolvedReference, target: Definition): Match {
    const { file, reference, targets, open, receivers, proof, callsValue } = resolved;
    const { name, alias, kind, parent } = target.symbol;
    const confidence = targets.get(target);
    if (confidence) return { is: confidence, likelihood: confidence === "resolved" ? 1 : LIKELIHOOD.ambiguous };
    if (open === "globals" && file.rules.borrowsFunctions && this.isLentAs(reference.name, target))
      return { is: "possible", likelihood: LIKELIHOOD.ambiguous };
    if (reference.name !== name && reference.name !== alias && (kind !== "constructor" || reference.name !== parent))
      return { is: "excluded", proof: "binding" };
    const fits = this.fits(reference, target) && isVisible(target, file);
    if (fits && receivers.some((receiver) => this.mayDispatch(receiver, target, resolved)))
      return { is: "possible", likelihood: LIKELIHOOD.dispatch };
    if (fits && (this.admits(open, target) || (callsValue && this.mayBeHeld(target, file))))
      return {
        is: "possible",
        likelihood: targets.size > 0 ? LIKELIHOOD.otherwiseMeant : this.likelihoodOf(resolved, target),
      };
    if (proof === "binding" && fits && targets.size === 0 && this.mayBeImported(resolved, target))
      return { is: "possible", likelihood: LIKELIHOOD.dispatch };
    if (fits && this.mayStandIn(resolved, target)) return { is: "possible", likelihood: LIKELIHOOD.otherwiseMeant };
    if (proof) return { is: "excluded", proof };
    return (!fits && targets.size > 0) || isOutOfReach(resolved, target)
      ? { is: "excluded", proof: "form" }
      : { is: "unexplained" };
  }

  /** Whether the way in which a name is used suits the sort of symbol. */
  private fits(reference: ReferenceFact, target: Definition): boolean {
    const { kind, isGetter } = target.symbol;
    if (isGetter && reference.kind === "read") return true;
    if (reference.kind === "key" || reference.kind === "index") return isDataKind(kind);
    if (reference.kind === "type") return !isDataKind(kind) || !target.symbol.parent;
    const { separateMethods, isDynamic } = target.file.rules;
    const isCalled = isCall(reference) || reference.kind === "function";
    if (kind === "field" && separateMethods && isCalled) return false;
    if (kind === "method" && !isCalled && (separateMethods || (!isDynamic && reference.kind === "write"))) return false;
    return takes(target, reference);
  }

  private admits(open: Uncertainty, target: Definition): boolean {
    const { symbol, file } = target;
    if (open === "nothing") return false;
    if (open === "extensions")
      return Boolean(file.rules.overloads) && extendedTypeOf(target, this.evaluator) !== undefined;
    if (open === "globals") return !symbol.scope && !isMember(symbol);
    if (isMember(symbol) || (open === "anything" && !symbol.scope)) return true;
    // A function that is put in an object can be called as a member of it.
    return file.rules.visibility === "file" && this.isPassedAround(target);
  }

  private mayDispatch(receiver: Resolution, target: Definition, { targets, reference }: ResolvedReference): boolean {
    const { symbol, file } = target;
    // Where types are checked, a field hides its base's and does not override it.
    const isVirtual =
      symbol.kind === "field" ? file.rules.isDynamic : symbol.kind === "method" || symbol.kind === "property";
    if (
      !isVirtual ||
      (targets.size > 0 && ![...targets.keys()].some((base) => this.hierarchy.mayImplement(target, base)))
    )
      return false;
    const types = this.evaluator.members
      .ownersOf(target)
      .filter(({ symbol }) => !isDataKind(symbol.kind) && !isCallableKind(symbol.kind));
    if (types.some((type) => this.hierarchy.mayStandFor(type, receiver))) return true;
    if (file.rules.isDynamic && types.some((type) => this.hierarchy.isMixedWith(type, receiver))) return true;
    if (receiver.is !== "instance" || !isContract(receiver.type) || symbol.kind === "field") return false;
    // An object need not say which interface it is for.
    const isLiteral = (type: Definition): boolean =>
      type.symbol.name === ANONYMOUS && this.hierarchy.ancestors(type).length === 0;
    if (types.every(isLiteral)) return true;
    return Boolean(file.rules.isDynamic) && isCall(reference) && !types.some(isContract);
  }

  /** Where nothing checks types, a test may put its own object or function in place of any that the code under test names. */
  private mayStandIn({ file, reference }: ResolvedReference, target: Definition): boolean {
    const { symbol, file: home } = target;
    if (!home.rules.isDynamic || !isCall(reference) || !isCallableKind(symbol.kind)) return false;
    if (!holdsTests(home.path, null) || holdsTests(file.path, null)) return false;
    return isMember(symbol) || this.isPassedAround(target);
  }

  /** An import that leads to no file is taken for a library's. If it is named like the symbol's file, a build may map it there. */
  private mayBeImported({ file, reference }: ResolvedReference, target: Definition): boolean {
    const stem = moduleStem(target.file.path);
    return file.outline.imports.some(
      (fact) =>
        fact.alias === (reference.receiver ?? reference.name) &&
        moduleStem(fact.module) === stem &&
        filesLoadedBy(fact, file, this.evaluator.sources).length === 0,
    );
  }

  /** Whether some file hands a function to templates under another name. */
  private isLentAs(name: string, target: Definition): boolean {
    const { symbol, file } = target;
    const isLent = (fact: ExportFact): boolean => fact.name === name && lastNameIn(fact.expression) === symbol.name;
    return this.evaluator.sources
      .having("renames", symbol.name, file)
      .some(({ outline }) => outline.exports.some(isLent));
  }

  /** A file that has a function's name in a string may fetch the function by that. */
  private mayBeHeld(target: Definition, holder: SourceFile): boolean {
    const { name, kind } = target.symbol;
    if (!isCallableKind(kind)) return false;
    const mayFetch =
      holder.rules.isDynamic && this.evaluator.sources.having("mentions", name, holder, IN_HAND).includes(holder);
    return mayFetch || this.isPassedAround(target);
  }

  /** Whether a function is named anywhere without being called, and so may come to be held by a variable or a member. */
  private isPassedAround(target: Definition): boolean {
    const { symbol, file } = target;
    if (this.evaluator.members.ownersOf(target).some(isContract)) return false;
    const isPassed = ({ name, kind, receiver }: ReferenceFact): boolean =>
      kind === "read" && name === symbol.name && (receiver !== null) === isMember(symbol);
    return memo(this.passedAround, target, () =>
      this.evaluator.sources
        .having("reads", symbol.name, file)
        .filter((other) => other === file || !symbol.scope || isMember(symbol))
        .some(({ references }) => references.some(isPassed)),
    );
  }

  private likelihoodOf({ file, reference }: ResolvedReference, target: Definition): number {
    const { sources } = this.evaluator;
    const { name, parent } = target.symbol;
    const owner = (parent ?? moduleStem(target.file.path)).toLowerCase();
    const receiver = lastNameIn(reference.receiver ?? "")
      ?.match(/[\p{L}\p{N}]{2,}/gu)
      ?.at(-1)
      ?.toLowerCase();
    const neighbours = memo(
      this.neighbours,
      target,
      () => new Set([target.file, ...(parent ? sources.having("refers", parent, target.file, IN_HAND) : [])]),
    );
    return (
      LIKELIHOOD.unknown +
      (receiver && (owner.includes(receiver) || receiver.includes(owner)) ? LIKELIHOOD.namedLikeOwner : 0) +
      (neighbours.has(file) ? LIKELIHOOD.nearOwner : 0) +
      LIKELIHOOD.onlyDefinition / Math.max(1, sources.having("defines", name, target.file).length)
    );
  }
}

function isMember({ parent, kind }: SymbolFact): boolean {
  return parent !== null || kind === "method" || kind === "field";
}

/** A type that only says which members an object has. */
function isContract({ symbol, file }: Definition): boolean {
  if (symbol.kind === "interface" || symbol.kind === "type" || symbol.kind === "trait") return true;
  return symbol.bases?.some((base) => file.rules.library?.has("protocol", nameOf(base) ?? "")) ?? false;
}

function isVisible(target: Definition, from: SourceFile): boolean {
  const { file: home, symbol } = target;
  if (from === home) return true;
  if (symbol.scope && symbol.kind === "field") return false;
  // The parts of a partial class tend to lie together.
  if (hasPrivateModifier(symbol) && symbol.parent)
    return from.folder === home.folder && home.rules.modifiers?.partial !== undefined;
  return home.rules.visibility !== "global" || !staysHome(target);
}

/** Whether the language rules out that the reference means the symbol, whatever else it may mean. */
function isOutOfReach({ file, reference }: ResolvedReference, target: Definition): boolean {
  const { symbol, file: home } = target;
  const { implicitSelf, visibility, openKinds, modules } = file.rules;
  if (symbol.scope && !isMember(symbol)) return file !== home;
  if (reference.receiver !== null)
    return (
      visibility === "folder" &&
      !isMember(symbol) &&
      typeof reference.receiver !== "string" &&
      reference.kind !== "index"
    );
  if (visibility === "folder") return file.folder !== home.folder && symbol.kind !== "field";
  return isMember(symbol) && !implicitSelf && !openKinds && !modules?.pathStarts;
}

import type { Confidence } from "../../protocol/relations.ts";
import { ANONYMOUS, isCall, isDataKind, isTypeKind, type ReferenceFact, type SymbolFact } from "../../syntax/facts.ts";
import { moduleStem } from "../../syntax/names.ts";
import { memo } from "../memo.ts";
import type { Resolution } from "../resolution.ts";
import type { Definition, SourceFile } from "../sources.ts";
import type { Evaluator } from "../types/evaluator.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { takes } from "../types/overloads.ts";
import { extendedTypeOf, type ResolvedReference, type Uncertainty } from "./references.ts";

/** How a reference stands to a symbol of its name, if it is not known to mean something else. */
export interface Match {
  /** `unexplained`: nothing speaks for the symbol but its name, and nothing for anything else. */
  confidence: Confidence | "unexplained";
  /** A rough chance that the symbol is meant, from 0 to 1. It only orders possible uses. */
  likelihood: number;
}

const LIKELIHOOD = {
  /** One of several overloads, or of several namesakes. */
  ambiguous: 0.7,
  /** Through a base or an interface. */
  dispatch: 0.65,
  /** What an unknown receiver starts from, and what each sign adds. */
  unknown: 0.05,
  namedLikeOwner: 0.25,
  onlyDefinition: 0.2,
  nearOwner: 0.1,
};

const UNEXPLAINED: Match = { confidence: "unexplained", likelihood: 0 };

/** Decides whether a reference means a given symbol, may mean it, or cannot. */
export class TargetMatcher {
  private readonly passedAround = new Map<Definition, boolean>();
  private readonly neighbours = new Map<Definition, Set<SourceFile>>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  match(resolved: ResolvedReference, target: Definition): Match | undefined {
    const { file, reference, targets, open, receivers, isExplained } = resolved;
    const { name, kind, parent } = target.symbol;
    const confidence = targets.get(target);
    if (confidence) return { confidence, likelihood: confidence === "resolved" ? 1 : LIKELIHOOD.ambiguous };
    if (reference.name !== name && (kind !== "constructor" || reference.name !== parent)) return undefined;
    if (this.fits(reference, target) && isVisible(target, file)) {
      if (receivers.some((receiver) => this.mayDispatch(receiver, target, targets))) {
        return { confidence: "possible", likelihood: LIKELIHOOD.dispatch };
      }
      if (this.admits(open, target)) return { confidence: "possible", likelihood: this.likelihoodOf(resolved, target) };
    }
    return isExplained || isOutOfReach(resolved, target) ? undefined : UNEXPLAINED;
  }

  /** Whether the way in which a name is used suits the sort of symbol. */
  private fits(reference: ReferenceFact, target: Definition): boolean {
    const { kind } = target.symbol;
    if (reference.kind === "key") return isDataKind(kind);
    if (reference.kind === "type") return !isDataKind(kind) || !target.symbol.parent;
    const { separateMethods, overloads, structural } = target.file.rules;
    const isCalled = isCall(reference) || reference.kind === "function";
    if (kind === "field" && separateMethods && isCalled) return false;
    if (
      kind === "method" &&
      !isCalled &&
      (separateMethods || ((overloads || structural) && reference.kind === "write"))
    )
      return false;
    return takes(target, reference);
  }

  private admits(open: Uncertainty, target: Definition): boolean {
    const { symbol, file } = target;
    if (open === "nothing") return false;
    if (open === "extensions")
      return Boolean(file.rules.overloads) && extendedTypeOf(target, this.evaluator) !== undefined;
    if (open === "globals") return !symbol.scope && !isMember(symbol);
    return (open === "anything" && !symbol.scope) || this.isReachableAsMember(target);
  }

  private mayDispatch(receiver: Resolution, target: Definition, declared: ResolvedReference["targets"]): boolean {
    const { symbol, file } = target;
    // Where there are overloads, a field hides its base's and does not override it.
    const isVirtual =
      symbol.kind === "field"
        ? !file.rules.overloads && !file.rules.structural
        : symbol.kind === "method" || symbol.kind === "property";
    if (
      !isVirtual ||
      (declared.size > 0 && ![...declared.keys()].some((base) => this.hierarchy.mayImplement(target, base)))
    )
      return false;
    const types = this.evaluator.members.ownersOf(target).filter((owner) => isTypeKind(owner.symbol.kind));
    if (types.some((type) => this.hierarchy.mayStandFor(type, receiver))) return true;
    // An object literal need not say which interface it is for.
    const isLiteral =
      symbol.kind !== "field" &&
      types.every(
        (type) => type.isExtension && this.hierarchy.ancestors(type).length === 0 && type.symbol.name === ANONYMOUS,
      );
    return (
      isLiteral && receiver.is === "instance" && ["interface", "type", "trait"].includes(receiver.type.symbol.kind)
    );
  }

  /** A function that is put in an object can be called as a member of it. */
  private isReachableAsMember(target: Definition): boolean {
    const { symbol, file } = target;
    if (isMember(symbol)) return true;
    if (file.rules.visibility !== "file") return false;
    return memo(this.passedAround, target, () =>
      this.evaluator.sources
        .having("reads", symbol.name, file)
        .filter((other) => other === file || !symbol.scope)
        .some(({ references }) =>
          references.some(({ name, kind, receiver }) => kind === "read" && receiver === null && name === symbol.name),
        ),
    );
  }

  private likelihoodOf({ file, reference }: ResolvedReference, target: Definition): number {
    const { sources } = this.evaluator;
    const { name, parent } = target.symbol;
    const owner = (parent ?? moduleStem(target.file.path)).toLowerCase();
    const receiver = reference.receiver
      ?.match(/[\p{L}\p{N}]{2,}/gu)
      ?.at(-1)
      ?.toLowerCase();
    const neighbours = memo(
      this.neighbours,
      target,
      () => new Set([target.file, ...(parent ? sources.having("refers", parent, target.file) : [])]),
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

function isVisible({ file: home, symbol }: Definition, from: SourceFile): boolean {
  if (from === home) return true;
  if (symbol.scope && symbol.kind === "field") return false;
  // The parts of a partial class tend to lie together.
  if (/^#|^(?:\S+ )?private /.test(symbol.signature) && symbol.kind !== "macro" && symbol.parent)
    return from.folder === home.folder && Boolean(home.rules.takesReceiver);
  return home.rules.visibility !== "global" || !home.rules.isPrivate?.(symbol, home.path);
}

/** Whether the language rules out that the reference means the symbol, whatever else it may mean. */
function isOutOfReach({ file, reference }: ResolvedReference, target: Definition): boolean {
  const { symbol, file: home } = target;
  const { implicitSelf, visibility, openKinds } = file.rules;
  if (symbol.scope && !isMember(symbol)) return file !== home;
  if (reference.receiver !== null)
    return visibility === "folder" && !isMember(symbol) && !/^\w+$/.test(reference.receiver);
  if (visibility === "folder") return file.folder !== home.folder && symbol.kind !== "field";
  return isMember(symbol) && !implicitSelf && !openKinds && !file.rules.pathSeparator;
}

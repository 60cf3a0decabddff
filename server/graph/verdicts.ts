import { isTypeKind } from "../languages/facts.ts";
import type { Evaluator } from "./evaluator.ts";
import { extendedBy } from "./extensions.ts";
import type { Hierarchy } from "./hierarchy.ts";
import type { Meaning } from "./meaning.ts";
import { memo } from "./memo.ts";
import type { Confidence, Opening, Outcome } from "./outcomes.ts";
import { takes } from "./overloads.ts";
import type { Definition } from "./source-file.ts";

/** Judges whether a reference means a given symbol, may mean it, or cannot. */
export class Verdicts {
  private readonly passedAround = new Map<Definition, boolean>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  judge({ reference, targets, open, receivers }: Outcome, target: Definition): Confidence | undefined {
    const { name, kind, parent } = target.symbol;
    if (targets.has(target)) return targets.get(target);
    const isNamed = reference.name === name || (kind === "constructor" && reference.name === parent);
    if (!isNamed || !takes(target, reference)) return undefined;
    const isPossible = this.admits(open, target) || receivers.some((receiver) => this.mayDispatch(receiver, target));
    return isPossible ? "possible" : undefined;
  }

  private admits(open: Opening, target: Definition): boolean {
    const { symbol, file } = target;
    if (open === "nothing" || (file.rules.visibility === "global" && file.rules.isPrivate?.(symbol, file.path)))
      return false;
    if (open === "extensions") return Boolean(file.rules.overloads) && extendedBy(target, this.evaluator) !== undefined;
    if (open === "globals") return !symbol.scope && !symbol.parent && symbol.kind !== "method";
    return (open === "anything" && !symbol.scope) || this.isReachableAsMember(target);
  }

  private mayDispatch(receiver: Meaning, target: Definition): boolean {
    if (target.symbol.kind !== "method" && target.symbol.kind !== "property") return false;
    const types = this.evaluator.members.ownersOf(target).filter(({ symbol }) => isTypeKind(symbol.kind));
    if (types.length > 0) return types.some((type) => this.hierarchy.mayStandFor(type, receiver));
    // An object literal does not say which interface it is for.
    return receiver.is === "instance" && ["interface", "type", "trait"].includes(receiver.type.symbol.kind);
  }

  /** A function that is put in an object can be called as a member of it. */
  private isReachableAsMember(target: Definition): boolean {
    const { symbol, file } = target;
    if (symbol.parent || symbol.kind === "method") return true;
    if (file.rules.visibility !== "file") return false;
    return memo(this.passedAround, target, () =>
      this.evaluator.sources
        .having("mentions", symbol.name, file)
        .filter((other) => other === file || !symbol.scope)
        .some(({ references }) => references.some(({ name, kind }) => kind === "mention" && name === symbol.name)),
    );
  }
}

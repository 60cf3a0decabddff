import { isCall, isCallableKind, isTypeKind, type ReferenceFact } from "../languages/facts.ts";
import { bareName } from "../languages/names.ts";
import type { Confidence } from "../protocol/relations.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { memo, unique } from "./memo.ts";
import { bestOverloads, overloadKey, takes } from "./overloads.ts";
import { definitionsIn, instanceOf, isAssumed, type Location, named, type Resolution } from "./resolution.ts";
import type { Definition, SourceFile } from "./sources.ts";

/** Which symbols of its name a reference may also mean, because something on the way is unknown. */
type Uncertainty = "nothing" | "extensions" | "members" | "globals" | "anything";

interface Lookup {
  found: Resolution[];
  open: Uncertainty;
  /** The objects that it is taken from, whose subtypes may override it. */
  receivers: Resolution[];
  /** The receiver is the first parameter of what was found. */
  passesReceiver?: boolean;
}

/** Where a reference leads. */
export interface ResolvedReference extends Pick<Lookup, "open" | "receivers"> {
  reference: ReferenceFact;
  /** A target is only `possible` if it has rivals, of which one is meant. */
  targets: Map<Definition, Confidence>;
}

/** Resolves references. */
export class ReferenceResolver {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  of(reference: ReferenceFact, file: SourceFile): ResolvedReference {
    const { evaluator } = this;
    const location = { file, at: reference.at };
    const { found, open, receivers, passesReceiver } =
      reference.receiver === null
        ? this.bare(reference, location)
        : this.qualified(reference, reference.receiver, location);
    const targets = new Map<Definition, Confidence>();
    const add = (candidates: Definition[]): void => {
      const chosen = bestOverloads(unique(candidates), reference, location, evaluator, passesReceiver ? 1 : 0);
      const confidence = areAmbiguous(chosen) ? "possible" : "resolved";
      for (const target of chosen.flatMap((one) => evaluator.partsOf(one))) targets.set(target, confidence);
    };
    add(definitionsIn(found));
    if (isCall(reference)) {
      // A call of a variable is also one of the function that it holds, and a call of a type one of its constructor.
      add(definitionsIn(evaluator.values(found)));
      add([...targets.keys()].flatMap((type) => this.constructorsOf(type)));
    }
    return { reference, targets, open, receivers };
  }

  private bare({ name, kind }: ReferenceFact, location: Location): Lookup {
    const { evaluator } = this;
    const { rules, outline } = location.file;
    const isType = kind === "type" || (kind === "new" && rules.overloads && !rules.self?.includes(name));
    const found = evaluator.lookUp(name, location, isType ? "type" : kind === "call" ? "callee" : "value");
    if (!found) {
      const isShared =
        rules.visibility === "file"
          ? rules.sharedGlobals && outline.imports.length === 0
          : rules.visibility !== "folder";
      if (!isShared || isType) return { found: [], open: "nothing", receivers: [] };
      return { found: [], open: rules.implicitSelf ? "anything" : "globals", receivers: [] };
    }
    // `new self()` and `cls()`.
    if (rules.self?.includes(name) && (kind === "new" || (kind === "call" && !rules.implicitCalls))) {
      return {
        found: found.flatMap((self) => (self.is === "instance" ? [named(self.type)] : [])),
        open: "nothing",
        receivers: [],
      };
    }
    const receivers = found.flatMap((resolution) => (resolution.is === "named" && resolution.receiver) || []);
    if (found.length > 0) return { found, open: "nothing", receivers };
    const local = evaluator.scopes.localAt(name, location);
    if (!local) return { found, open: "anything", receivers };
    const isTakenApart = local.value?.endsWith(`.${name}`);
    return { found, open: isTakenApart && !rules.implicitCalls ? "members" : "nothing", receivers };
  }

  private qualified({ name }: ReferenceFact, receiver: string, location: Location): Lookup {
    const { evaluator } = this;
    const { rules } = location.file;
    const holders = evaluator.holders(evaluator.evaluate(receiver, location), rules.implicitCalls);
    const found = evaluator.member(holders, name) ?? [];
    const isBase = rules.super?.includes(receiver.replace(/\(\)$/, ""));
    const receivers = isBase ? [] : evaluator.values(holders);
    if (found.length > 0 && !isAssumed(found)) return { found, open: "nothing", receivers };

    const isStatic = /^\w+$/.test(receiver) && !evaluator.lookUp(receiver, location, "value");
    const extensions = isStatic ? [] : extensionsOf(this.withAncestors(receivers), name, location.file, evaluator);
    if (extensions.length > 0) {
      return { found: extensions.map(named), open: "nothing", receivers, passesReceiver: Boolean(rules.takesReceiver) };
    }
    if (found.length > 0 && !receivers.some(isAugmentable))
      return { found, open: isStatic ? "nothing" : "extensions", receivers };
    return { found, open: holders.some(({ is }) => is === "module") ? "anything" : "members", receivers };
  }

  private withAncestors(types: Resolution[]): Resolution[] {
    return types.flatMap((type) => [type, ...(type.is === "instance" ? this.hierarchy.ancestors(type.type) : [])]);
  }

  private constructorsOf(type: Definition): Definition[] {
    if (!isTypeKind(type.symbol.kind)) return [];
    const { constructors = [], overloads } = type.file.rules;
    const { members } = this.evaluator;
    const candidates = constructors.flatMap((name) => definitionsIn(members.of(instanceOf(type), name)));
    return [...candidates, ...(overloads ? members.own(type, type.symbol.name) : [])].filter(
      ({ symbol }) => symbol.kind === "constructor",
    );
  }
}

/** Any module may add members to another's interface. */
function isAugmentable(receiver: Resolution): boolean {
  return (
    receiver.is === "instance" &&
    receiver.type.symbol.kind === "interface" &&
    receiver.type.file.rules.visibility === "file"
  );
}

/** Several targets are no rivals if they declare one thing: a prototype and its body, or variants for each platform. */
function areAmbiguous(targets: Definition[]): boolean {
  const functions = targets.filter(({ symbol }) => isCallableKind(symbol.kind) && symbol.kind !== "macro");
  const bodies = functions.filter(({ symbol }) => !symbol.isBodiless);
  const places = bodies.map(({ file }) => (file.rules.visibility === "folder" ? file.folder : file.path));
  const shapes = (bodies.length > 1 ? bodies : []).concat(functions.filter(({ symbol }) => symbol.isBodiless));
  return unique(places).length > 1 || unique(shapes.map((one) => `${one.symbol.parent}${overloadKey(one)}`)).length > 1;
}

/** Judges whether a reference means a given symbol, may mean it, or cannot. */
export class TargetMatcher {
  private readonly passedAround = new Map<Definition, boolean>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  match({ reference, targets, open, receivers }: ResolvedReference, target: Definition): Confidence | undefined {
    const { name, kind, parent } = target.symbol;
    if (targets.has(target)) return targets.get(target);
    const isNamed = reference.name === name || (kind === "constructor" && reference.name === parent);
    if (!isNamed || !takes(target, reference)) return undefined;
    const isPossible = this.admits(open, target) || receivers.some((receiver) => this.mayDispatch(receiver, target));
    return isPossible ? "possible" : undefined;
  }

  private admits(open: Uncertainty, target: Definition): boolean {
    const { symbol, file } = target;
    if (open === "nothing" || (file.rules.visibility === "global" && file.rules.isPrivate?.(symbol, file.path)))
      return false;
    if (open === "extensions") return Boolean(file.rules.overloads) && extendedBy(target, this.evaluator) !== undefined;
    if (open === "globals") return !symbol.scope && !symbol.parent && symbol.kind !== "method";
    return (open === "anything" && !symbol.scope) || this.isReachableAsMember(target);
  }

  private mayDispatch(receiver: Resolution, target: Definition): boolean {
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

/** The functions of a name that are added from outside to the first of these types that has any. */
function extensionsOf(types: Resolution[], name: string, from: SourceFile, evaluator: Evaluator): Definition[] {
  const { sources } = evaluator;
  for (const type of from.rules.visibility === "folder" ? [] : types) {
    const typeName = type.is === "instance" ? type.type.symbol.name : type.is === "external" && type.name;
    if (!typeName) continue;
    const files = from.rules.takesReceiver
      ? sources.having("defines", name, from)
      : sources.having("member", `${typeName}.${name}`, from);
    // A library's bases are unknown, but `DbConnection` will implement `IDbConnection`.
    const added = files
      .flatMap((file) => file.named(name))
      .filter((one) => [typeName, `I${typeName}`].includes(extendedBy(one, evaluator) ?? ""));
    if (added.length > 0) return added;
  }
  return [];
}

/** The name of the type that a function extends, unless it is one of that type's members. */
function extendedBy(definition: Definition, { members }: Evaluator): string | undefined {
  const { symbol, file } = definition;
  if (file.rules.takesReceiver?.(symbol)) return bareName(symbol.parameters?.[0]?.type ?? "");
  return symbol.parent && members.ownersOf(definition).length === 0 ? symbol.parent : undefined;
}

import { IN_HAND } from "../../store/code-index.ts";
import { ANONYMOUS, isCallableKind, isTypeKind } from "../../syntax/facts.ts";
import { nameOf, type Type } from "../../syntax/trees.ts";
import { type Definition, isMarked, type SourceFile, staysHome } from "../files/source-files.ts";
import type { Answer } from "../lookups.ts";
import { memo, unique } from "../memo.ts";
import {
  anyOf,
  definitionsIn,
  inferred,
  instanceOf,
  isAssumed,
  isComplete,
  knownOf,
  type Named,
  type Resolution,
  type Resolver,
  type TypeInstance,
} from "../resolution.ts";
import { hasParametersOf } from "./overloads.ts";

/** Finds the members of the project's types, wherever they are declared and whatever they are inherited from. */
export class Members {
  private readonly declared = new Map<Definition, Map<string, Answer<Definition[]>>>();
  private readonly parts = new Map<Definition, Definition[]>();
  private readonly owners = new Map<Definition, Answer<Definition[]>>();
  private readonly bases = new Map<Definition, Answer<Resolution[]>>();

  constructor(private readonly resolver: Resolver) {}

  /** `receiver` is the object as the caller knows it, and `declarer` the same object as one of its bases. */
  of(
    declarer: TypeInstance,
    name: string,
    receiver?: TypeInstance,
    seen = new Set<Definition>(),
  ): Resolution[] | undefined {
    const { type } = declarer;
    if (seen.has(type)) return undefined;
    seen.add(type);
    const own = this.own(type, name).map((definition): Named => ({ is: "named", definition, receiver, declarer }));
    const fromBases = (): Resolution[] | undefined => this.ofBases(declarer, name, receiver, seen);
    const inherited = (): Named[] => fromBases()?.filter((found) => found.is === "named") ?? [];
    const { overloads, separateMethods } = type.file.rules;
    if (own.length === 0) return fromBases();
    // An assignment in a subclass sets the field that its base has.
    if (own.every(({ definition }) => definition.symbol.isImplied)) return [...own, ...inherited()];
    if (!overloads && !separateMethods) return own;
    const isHidden = ({ definition: { symbol: base } }: Named): boolean =>
      own.some(({ definition: { symbol } }) => {
        if (isCallableKind(symbol.kind) !== isCallableKind(base.kind)) return !separateMethods;
        return !overloads || hasParametersOf(symbol, base);
      });
    return [...own, ...inherited().filter((base) => !isHidden(base))];
  }

  /** Only what the type declares itself. */
  own(type: Definition, name: string): Definition[] {
    const find = (): Definition[] => {
      const isOwned = (member: Definition): boolean => this.ownersOf(member).includes(type);
      if (type.isExtension) return type.file.named(name).filter(isOwned);
      const owner = type.symbol.name;
      const elsewhere = type.symbol.scope ? [] : this.resolver.sources.having("member", `${owner}.${name}`, type.file);
      return unique([type.file, ...elsewhere])
        .filter(({ folder, rules }) => rules.visibility !== "folder" || folder === type.file.folder)
        .flatMap((file) => file.named(name))
        .filter((member) => member.symbol.parent === owner && isOwned(member));
    };
    return this.resolver.lookups.remember(
      memo(this.declared, type, () => new Map()),
      name,
      find,
      [],
    );
  }

  constructorsOf(type: Definition): Definition[] {
    if (!isTypeKind(type.symbol.kind)) return [];
    const { constructors = [], overloads } = type.file.rules;
    const candidates = constructors.flatMap((name) => definitionsIn(this.of(instanceOf(type), name)));
    return [...candidates, ...(overloads ? this.own(type, type.symbol.name) : [])].filter(
      ({ symbol }) => symbol.kind === "constructor",
    );
  }

  inherited(instance: TypeInstance): Resolution[] {
    const { resolver } = this;
    const { file: home, symbol, isExtension } = instance.type;
    const expected = isExtension ? symbol.values?.[0] : undefined;
    const find = (): Resolution[] => {
      if (expected) return resolver.values(resolver.evaluate(expected.expression, { file: home, at: expected.at }));
      const bases = this.writtenBases(instance.type).filter(
        ({ base, file }) => !file.rules.library?.has("emptyBase", nameOf(base) ?? ""),
      );
      return anyOf(bases, ({ base, file, at }) => resolver.typed(base, { file, at, declarer: instance }));
    };
    return instance.typeArguments.length > 0 ? find() : resolver.lookups.remember(this.bases, instance.type, find, []);
  }

  /** The type, module or object that a symbol is a member of, in all its parts. */
  ownersOf(member: Definition): Definition[] {
    const { file, symbol } = member;
    const find = (): Definition[] => {
      const outer = file.enclosing(member);
      if (symbol.isImplied && outer?.symbol.name !== symbol.parent)
        return this.resolver.selfAt({ file, at: symbol.start }).flatMap(({ type }) => this.partsOf(type));
      if (!symbol.parent && symbol.kind !== "method" && symbol.kind !== "field" && !symbol.scope) return [];
      const around = outer && outer.symbol.name === symbol.parent ? this.partsOf(outer) : [];
      const body = file.bodyAround(member);
      // In some languages an anonymous class's methods are written like local functions.
      const isMember = symbol.kind !== "function" || file.rules.implicitSelf;
      if (body?.symbol.name === ANONYMOUS) return isMember ? [body, ...around] : [];
      if (around.length > 0 || !symbol.parent) return around;
      const qualified = symbol.qualifiedParent
        ? this.resolver.evaluate(symbol.qualifiedParent, { file, at: symbol.start - 1 })
        : [];
      if (definitionsIn(qualified).length > 0)
        return definitionsIn(qualified).filter((type) => type.symbol.kind !== "constructor");
      return body ? this.extendedBy(body) : this.lookUpOwners(symbol.parent, file, symbol.start - 1);
    };
    return this.resolver.lookups.remember(this.owners, member, find, []);
  }

  /** The type that an extension adds to. Where that is not the project's, the extension stands for it. */
  extendedBy(extension: Definition): Definition[] {
    const { file, symbol } = extension;
    const find = (): Definition[] => {
      if (symbol.name === ANONYMOUS) return [extension];
      const outer = file.around(symbol.start).find((other) => other.symbol.name === symbol.name);
      const types = outer ? this.partsOf(outer) : this.lookUpOwners(symbol.name, file, symbol.start - 1);
      return types.length > 0 ? types : [extension];
    };
    return this.resolver.lookups.remember(this.owners, extension, find, []);
  }

  /** A type's declarations: partial classes, reopened classes and merged interfaces have several. */
  partsOf(type: Definition): Definition[] {
    return memo(this.parts, type, () => {
      const { file, symbol } = type;
      if (type.isExtension || symbol.scope || !(isTypeKind(symbol.kind) || symbol.kind === "module")) return [type];
      const isOpen = file.rules.visibility === "global" || isMarked(type, "partial");
      const key = symbol.parent ? `${symbol.parent}.${symbol.name}` : `${symbol.namespace ?? ""}.${symbol.name}`;
      const files = isOpen ? this.resolver.sources.having(symbol.parent ? "member" : "declares", key, file) : [file];
      // A source file's own type is one with no other file's, but for the alias by which a header announces it.
      const joins = (one: Definition, other: Definition): boolean =>
        !staysHome(one) && (!staysHome(other) || one.symbol.kind === "type");
      const namesakes = files
        .flatMap((other) => other.named(symbol.name))
        .filter((other) => other.file === file || joins(type, other) || joins(other, type));
      return unique([type, ...namesakes.filter((other) => isPartOf(other, type))]);
    });
  }

  private lookUpOwners(name: string, file: SourceFile, at: number): Definition[] {
    const found = this.resolver.lookUp(name, { file, at }, "type");
    // The owner's qualifier is not kept, so `impl a::Cart` has only a name to go by.
    const namesakes = (): Definition[] =>
      file.rules.visibility === "folder"
        ? []
        : this.resolver.sources.definitionsOf(name, file).filter(({ symbol }) => isTypeKind(symbol.kind));
    return found ? definitionsIn(found) : namesakes();
  }

  private ofBases(
    instance: TypeInstance,
    name: string,
    receiver: TypeInstance | undefined,
    seen: Set<Definition>,
  ): Resolution[] | undefined {
    const answers: Resolution[][] = [];
    const bases = this.inherited(instance);
    for (const base of knownOf(bases)) {
      const found = base.is === "instance" ? this.of(base, name, receiver, seen) : this.resolver.member([base], name);
      if (found) answers.push(found);
    }
    const inProject = answers.filter((answer) => !isAssumed(answer));
    // An alias may stand for a union; of bases, the first wins.
    const { symbol, isExtension } = instance.type;
    const isUnion = symbol.kind === "type" || (isExtension && symbol.values);
    const found = isUnion && inProject.length > 1 ? anyOf(inProject, (answer) => answer) : (inProject[0] ?? answers[0]);
    return found && isUnion && !isComplete(bases) ? inferred(found) : found;
  }

  private writtenBases(type: Definition): { base: Type; file: SourceFile; at: number }[] {
    const declared = this.partsOf(type).flatMap(({ file, symbol }) => {
      const target = (symbol.kind === "type" && !symbol.parameters && symbol.declared) || [];
      // A base is named from outside the type, unless the type mixes in a module of its own.
      const placeOf = (base: Type): number =>
        typeof base === "string" && this.own(type, base).some((own) => own.symbol.kind === "module")
          ? symbol.start
          : symbol.start - 1;
      return (symbol.bases ?? []).concat(target).map((base) => ({ base, file, at: placeOf(base) }));
    });
    const { name } = type.symbol;
    const among = type.file.rules.hasClosedBases ? IN_HAND : undefined;
    const added = (type.isExtension ? [] : this.resolver.sources.having("extends", name, type.file, among))
      .flatMap((file) => file.extensions)
      .filter((extension) => extension.symbol.name === name && this.extendedBy(extension).includes(type))
      .flatMap(({ file, symbol }) => symbol.bases?.map((base) => ({ base, file, at: symbol.start })) ?? []);
    return [...declared, ...added];
  }
}

function isPartOf(part: Definition, whole: Definition): boolean {
  const { symbol } = part;
  const { symbol: type } = whole;
  const isSamePlace = symbol.parent === type.parent && symbol.namespace === type.namespace && !symbol.scope;
  const isType = isTypeKind(symbol.kind) || symbol.kind === "module";
  // A companion object has no type parameters.
  return (
    isSamePlace &&
    isType &&
    (symbol.generics?.length === type.generics?.length || isMarked(part, "companion") || isMarked(whole, "companion"))
  );
}

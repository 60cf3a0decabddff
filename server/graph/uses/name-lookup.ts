import type { Proof } from "../../protocol/relations.ts";
import { isCallableKind, isTypeKind, type ReferenceFact } from "../../syntax/facts.ts";
import { type Expression, isUnknown, nameOf, namesIn, parameterOf, resultOf } from "../../syntax/trees.ts";
import { type Definition, isMarked, type SourceFile } from "../files/source-files.ts";
import {
  allNamed,
  definitionsIn,
  firstFound,
  isAssumed,
  isComplete,
  isExternal,
  knownOf,
  type Location,
  named,
  QUERY,
  type Resolution,
} from "../resolution.ts";
import type { Evaluator } from "../types/evaluator.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { isBuiltIn } from "../types/library-types.ts";

/** Which symbols of its name a reference may also mean, because something on the way is unknown. */
export type Uncertainty = "nothing" | "extensions" | "members" | "globals" | "anything";

export interface Lookup {
  found: Resolution[];
  open: Uncertainty;
  /** The objects that it is taken from, whose subtypes may override it. */
  receivers: Resolution[];
  /** Why it means nothing but what was found. Without one, the lookup is incomplete and rules nothing out. */
  proof?: Proof | undefined;
  /** The receiver is the first parameter of what was found. */
  passesReceiver?: boolean;
}

const NOT_FOUND: Lookup = { found: [], open: "nothing", receivers: [] };

/** Finds what the name of a reference stands for, and whether that is proven. */
export class NameLookup {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  of(reference: ReferenceFact, location: Location): Lookup {
    const { kind, receiver } = reference;
    if (location.file.rules.findsByName) return this.byName(reference, location.file);
    if (kind === "injected") return this.injected(reference, location);
    if (receiver === null) return this.bare(reference, location);
    if (kind === "label" || kind === "attribute") return this.label(reference, receiver, location);
    if (kind === "case") {
      const constant = this.bare(reference, location);
      return constant.found.length > 0 ? constant : this.qualified(reference, receiver, location);
    }
    const member = this.qualified(reference, receiver, location);
    if (kind !== "index" || definitionsIn(member.found).length > 0) return member;
    if (member.receivers.some((type) => type.is === "external" && isBuiltIn(type)))
      return this.bare(reference, location);
    // It is an expression or a member, and nothing tells which.
    return member.receivers.length === 0 ? { ...member, open: "anything" } : member;
  }

  private byName({ name, receiver }: ReferenceFact, from: SourceFile): Lookup {
    if (receiver !== null && isUnknown(receiver)) return { ...NOT_FOUND, open: "members" };
    const options = typeof receiver === "object" && receiver?.is === "either" ? receiver.options : [receiver];
    const found = options.flatMap((option) => {
      const owner = option && namesIn(option).join(".");
      return this.evaluator.sources
        .having(owner ? "member" : "declares", `${owner ?? ""}.${name}`, from)
        .filter(({ folder }) => from.rules.visibility !== "folder" || folder === from.folder)
        .flatMap((file) => file.named(name))
        .filter(({ symbol }) => symbol.parent === owner);
    });
    return { ...NOT_FOUND, found: found.map(named), proof: found.length > 0 ? "binding" : undefined };
  }

  private bare({ name, kind }: ReferenceFact, location: Location): Lookup {
    const { evaluator } = this;
    const { file, at } = location;
    const { rules } = file;
    const isType = kind === "type" || (kind === "new" && rules.overloads && !rules.self?.includes(name));
    const wanted = kind === "call" || kind === "function" ? "callee" : "value";
    // A grammar may take a value for a type, as in `Lock lock(mutex_);`.
    const found =
      (isType ? evaluator.lookUp(name, location, "type") : undefined) ?? evaluator.lookUp(name, location, wanted);
    if (!found) {
      if (rules.borrowsFunctions) return { ...NOT_FOUND, open: "globals" };
      const isShared =
        rules.visibility === "file"
          ? rules.modules?.sharesGlobals && file.outline.imports.length === 0
          : rules.visibility !== "folder";
      if (!isShared || isType) return NOT_FOUND;
      return { ...NOT_FOUND, open: rules.implicitSelf ? "anything" : "globals" };
    }
    // Calling the word for the current type constructs it.
    const constructs = kind === "new" || (kind === "call" && !rules.implicitCalls);
    if (constructs && rules.self?.includes(name) && evaluator.scopes.isKeyword(name, location)) {
      return {
        ...NOT_FOUND,
        proof: "binding",
        found: found.flatMap((self) => (self.is === "instance" ? [named(self.type)] : [])),
      };
    }
    const receivers = found.flatMap((resolution) => (resolution.is === "named" && resolution.receiver) || []);
    const isOwnName = definitionsIn(found).some(({ symbol }) => symbol.name === name);
    if (isOwnName && isComplete(found)) return { found, open: "nothing", receivers, proof: "binding" };
    const locals = file.localsAt(name, at);
    if (locals.length === 0)
      return {
        found,
        receivers,
        ...(isComplete(found) ? { open: "nothing", proof: "binding" } : { open: "anything" }),
      };
    // `const { total } = cart` reads a member, and so does each use of that local.
    const isMember =
      !rules.implicitCalls &&
      locals.some(({ value }) => typeof value === "object" && value.is === "member" && value.name === name);
    return isMember && !isComplete(found)
      ? { found, open: "members", receivers }
      : { found, open: "nothing", receivers, proof: "local" };
  }

  private qualified({ name }: ReferenceFact, receiver: Expression, location: Location): Lookup {
    const { evaluator } = this;
    const { rules } = location.file;
    const holders = evaluator.holders(evaluator.evaluate(receiver, location), location);
    const found = evaluator.member(holders, name) ?? [];
    const values = evaluator.values(holders);
    const word = typeof receiver === "object" && receiver.is === "result" ? receiver.of : receiver;
    const receivers = typeof word === "string" && rules.super?.includes(word) ? [] : knownOf(values);
    const isInModule = holders.some(({ is }) => is === "module");
    if (found.length > 0 && !isAssumed(found)) {
      // What a query is known to have is the library's.
      const isLibrarys =
        isExternal(knownOf(found)) && values.some((one) => one.is === "external" && one.name === QUERY);
      if (!isComplete(found)) return { found, open: isLibrarys ? "nothing" : "members", receivers };
      return { found, open: "nothing", receivers, proof: isInModule ? "binding" : "type" };
    }

    const meant = typeof receiver === "string" ? evaluator.lookUp(receiver, location, "value") : [];
    const isStatic = meant === undefined;
    const hidden = isStatic || isInModule ? this.evaluator.inUndeclared(namesIn(receiver), name, location) : undefined;
    if (hidden) return { ...NOT_FOUND, found: hidden, proof: "binding" };
    const extensions = isStatic ? [] : this.extensionsOf(receivers, name, location.file);
    if (extensions.length > 0) {
      const passesReceiver = rules.modifiers?.extension !== undefined;
      return {
        found: extensions.map(named),
        open: "nothing",
        receivers,
        passesReceiver,
        proof: isComplete(values) ? "type" : undefined,
      };
    }
    if (!isComplete(found) || receivers.some(isAugmentable))
      return { found, open: isInModule ? "anything" : "members", receivers };
    // Any other value of a library's type may be one of the project's: an interface, or a base that a mixin completes.
    const isData = isComplete(values) && values.every((type) => type.is === "external" && isBuiltIn(type));
    const proof = this.namesLibrary(receiver, meant, location) ? "binding" : isData ? "type" : undefined;
    return { found, open: isStatic ? "nothing" : "extensions", receivers, proof };
  }

  /** Whether a receiver is a name that is imported from a library, or that only a library can have declared. */
  private namesLibrary(receiver: Expression, meant: Resolution[] | undefined, location: Location): boolean {
    if (typeof receiver !== "string") return false;
    const { sources, scopes } = this.evaluator;
    const { file } = location;
    if (meant) {
      const isImported = meant.length > 0 && meant.every(({ is }) => is === "external" || is === "module");
      return isImported && scopes.locals.reaching(receiver, location).length === 0;
    }
    // Other names that nothing declares, such as that of a page's window, may hold anything.
    const isTypeName = /^\p{Lu}/u.test(receiver) && sources.having("defines", receiver, file).length === 0;
    return isTypeName || Boolean(file.rules.library?.has("global", receiver));
  }

  /** The nearest function of the name: in the class, the file, or an injector's file above it. */
  private injected({ name }: ReferenceFact, { file, at }: Location): Lookup {
    const { evaluator } = this;
    const [own, outer] = file.around(at);
    const injectors =
      file.rules.modules?.injectors?.(file.path).flatMap((path) => evaluator.sources.at(path) ?? []) ?? [];
    const functions = (found: Resolution[] | undefined): Resolution[] | undefined =>
      allNamed(definitionsIn(found).filter((one) => one !== own && isCallableKind(one.symbol.kind)));
    const found =
      functions(outer && evaluator.member([named(outer)], name)) ??
      firstFound([file, ...injectors], (home) => functions(evaluator.lookUp(name, { file: home, at: -1 }, "value")));
    return found ? { ...NOT_FOUND, found, proof: "binding" } : { ...NOT_FOUND, open: "globals" };
  }

  /** A label names a parameter, unless that stands for a field: of a record, an annotation, or a component's props. */
  private label(reference: ReferenceFact, callee: Expression, location: Location): Lookup {
    const { evaluator } = this;
    const called = evaluator.values(evaluator.evaluate(callee, location));
    const [target] = definitionsIn(called);
    if (reference.kind === "attribute")
      return target ? this.qualified(reference, parameterOf(callee, 0), location) : NOT_FOUND;
    if (!target) return isExternal(called) && !isAssumed(called) ? { ...NOT_FOUND, proof: "binding" } : NOT_FOUND;
    const isType = isTypeKind(target.symbol.kind);
    const functions = isType ? evaluator.members.constructorsOf(target) : [target];
    if (functions.some(({ symbol }) => symbol.parameters?.some(({ name }) => name === reference.name)))
      return { ...NOT_FOUND, proof: "form" };
    return isType ? { ...this.qualified(reference, resultOf(callee), location), open: "nothing" } : NOT_FOUND;
  }

  /** The functions of a name that are added from outside to the first of these types, or of their bases, that has any. */
  private extensionsOf(receivers: Resolution[], name: string, from: SourceFile): Definition[] {
    const { evaluator, hierarchy } = this;
    if (from.rules.visibility === "folder" || from.rules.isDynamic) return [];
    for (const type of receivers.flatMap((own) => [
      own,
      ...(own.is === "instance" ? hierarchy.ancestors(own.type) : []),
    ])) {
      const typeName = type.is === "instance" ? type.type.symbol.name : type.is === "external" && type.name;
      if (!typeName) continue;
      const files = from.rules.modifiers?.extension
        ? evaluator.sources.having("defines", name, from)
        : evaluator.sources.having("member", `${typeName}.${name}`, from);
      // A library's bases are unknown, but `DbConnection` will implement `IDbConnection`.
      const added = files
        .flatMap((file) => file.named(name))
        .filter((one) => [typeName, `I${typeName}`].includes(extendedTypeOf(one, evaluator) ?? ""));
      if (added.length > 0) return added;
    }
    return [];
  }
}

/** What a reference would be a member of. */
export function holderOf({ kind, receiver }: ReferenceFact): Expression | null {
  if (receiver === null) return null;
  if (kind === "attribute") return parameterOf(receiver, 0);
  return kind === "label" ? resultOf(receiver) : receiver;
}

/** The name of the type that a function extends, unless it is one of that type's members. */
export function extendedTypeOf(definition: Definition, { members }: Evaluator): string | undefined {
  const { symbol } = definition;
  if (isMarked(definition, "extension")) return nameOf(symbol.parameters?.[0]?.declared) ?? "";
  const isAdded = symbol.kind !== "field" && members.ownersOf(definition).every(({ isExtension }) => isExtension);
  return (isAdded && symbol.parent) || undefined;
}

/** Any module may add members to another's interface. */
function isAugmentable(receiver: Resolution): boolean {
  return (
    receiver.is === "instance" &&
    receiver.type.symbol.kind === "interface" &&
    receiver.type.file.rules.visibility === "file"
  );
}

import { ANONYMOUS, isCallableKind, isConstructorFunction, isTypeKind, type SymbolFact } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import { nameOf } from "../../syntax/trees.ts";
import type { Definition } from "../files/source-files.ts";
import {
  allNamed,
  firstFound,
  instanceOf,
  knownOf,
  type Location,
  named,
  type Resolution,
  type Resolver,
  type TypeInstance,
  type Wanted,
} from "../resolution.ts";
import type { Members } from "../types/members.ts";
import type { FileScope } from "./file-scope.ts";
import { Locals } from "./locals.ts";

/** Finds what a bare name means, from the innermost scope outwards. */
export class Scopes {
  readonly locals: Locals;

  constructor(
    private readonly resolver: Resolver,
    private readonly fileScope: FileScope,
    private readonly members: Members,
  ) {
    this.locals = new Locals(resolver, members);
  }

  lookUp(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    const { file, at } = location;
    const asValue = wanted === "type" ? wanted : "value";
    // Where methods have names of their own, no variable hides one.
    const methods =
      wanted === "callee" && file.rules.separateMethods ? this.inTypes(name, location, wanted) : undefined;
    const found =
      methods ??
      this.keyword(name, location, asValue) ??
      this.inFunctions(name, location, asValue) ??
      this.inTypes(name, location, asValue) ??
      this.fileScope.lookUp(name, file, file.namespaceAt(at));
    if (found || wanted === "type") return found && typesFirst(found, asValue);
    // A closure may use what is declared below it.
    const later = file.localsAt(name, at).filter((local) => local.at > at);
    return later.length > 0 ? this.locals.heldBy(later, location) : undefined;
  }

  selfAt({ file, at }: Location): TypeInstance[] {
    const innermost = file.extensionAt(at);
    // An anonymous type is the current object only in its methods.
    const extension =
      innermost?.symbol.name === ANONYMOUS
        ? file.extensions.findLast(({ symbol }) => symbol.name !== ANONYMOUS && contains(symbol, at))
        : innermost;
    for (const definition of file.around(at)) {
      const { symbol } = definition;
      if (extension && symbol.start < extension.symbol.start) break;
      if (isTypeKind(symbol.kind) || symbol.kind === "module") return [instanceOf(definition)];
      const owners = this.members.ownersOf(definition);
      if (owners.length > 0 || symbol.parent || symbol.kind === "method")
        return owners.map((owner) => instanceOf(owner));
      if (file.rules.isDynamic && isConstructorFunction(symbol)) return [instanceOf(definition)];
    }
    return extension ? this.members.extendedBy(extension).map((owner) => instanceOf(owner)) : [];
  }

  /** Whether a name is the word for the current object or its base there. Where that is only a custom, a local hides it. */
  isKeyword(name: string, location: Location): boolean {
    const { file } = location;
    if (!file.rules.self?.includes(name) && !file.rules.super?.includes(name)) return false;
    if (!file.rules.isDynamic) return true;
    return this.locals.reaching(name, location).every(({ kind, at, scope }) => {
      const symbol = file.around(at)[0]?.symbol;
      return kind === "parameter" && symbol?.parameters?.[0]?.name === name && symbol.end === scope.end;
    });
  }

  private keyword(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    if (wanted === "type" || !this.isKeyword(name, location)) return undefined;
    const { self, modules } = location.file.rules;
    const selves = this.selfAt(location);
    if (selves.length === 0)
      return modules?.pathStarts || this.locals.reaching(name, location).length > 0 ? undefined : [];
    return self?.includes(name) ? selves : selves.flatMap((instance) => knownOf(this.resolver.inherited(instance)));
  }

  private inFunctions(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    const { file, at } = location;
    const nested = file.named(name).filter(({ symbol }) => {
      return symbol.scope && contains(symbol.scope, at) && symbol.kind !== "method" && symbol.kind !== "field";
    });
    const innermost = Math.max(...nested.map(({ symbol }) => symbol.scope?.start ?? 0));
    // Most types are read in files whose locals are not loaded, and need not be.
    const mayBeLocal =
      wanted === "value" ? at >= 0 : file.around(at).some(({ symbol }) => symbol.generics?.includes(name));
    const assignments = mayBeLocal ? this.locals.reaching(name, location) : [];
    if (assignments.some(({ scope }) => scope.start > innermost)) return this.locals.heldBy(assignments, location);
    return allNamed(nested.filter(({ symbol }) => symbol.scope?.start === innermost));
  }

  private inTypes(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    const { file, at } = location;
    const { implicitSelf, separateMethods, classScope } = file.rules;
    const holders = file.around(at).filter(({ symbol }, depth) => {
      // A type's bases are named from outside it.
      if (at < symbol.start + symbol.signature.length && symbol.bases?.some((base) => nameOf(base) === name))
        return false;
      return (
        symbol.kind === "module" ||
        (isTypeKind(symbol.kind) &&
          (implicitSelf || (classScope && depth === 0 && at > symbol.start && symbol.name !== name)))
      );
    });
    const selves = implicitSelf ? this.selfAt(location) : [];
    const fits = ({ symbol }: Definition): boolean => {
      if (wanted === "type") return namesType(symbol);
      if (symbol.kind === "constructor" || (classScope && (symbol.isImplied || symbol.end > at))) return false;
      return !separateMethods || !implicitSelf || isCallableKind(symbol.kind) === (wanted === "callee");
    };
    const fitting = (found: Resolution[] | undefined): Resolution[] | undefined => {
      const kept = found?.filter((one) => one.is === "named" && fits(one.definition));
      return kept?.length ? kept : undefined;
    };
    // Finding a type's bases takes a type, so outside the type's own body only what it declares itself is seen.
    if (wanted === "type") {
      const own = fitting(
        allNamed(selves.flatMap(({ type }) => (file.around(at).includes(type) ? [] : this.members.own(type, name)))),
      );
      return own ?? firstFound(holders, (holder) => fitting(this.resolver.member([named(holder)], name)));
    }
    const outer = holders.filter((holder) => holder !== selves[0]?.type).map((holder) => [named(holder)]);
    return firstFound([selves, ...outer], (holder) => fitting(this.resolver.member(holder, name)));
  }
}

function namesType(symbol: SymbolFact): boolean {
  return isTypeKind(symbol.kind) || symbol.kind === "module";
}

/** A type and a value may share a name. */
function typesFirst(found: Resolution[], wanted: Wanted): Resolution[] {
  if (found.length < 2) return found;
  const fitting = found.filter((resolution) => {
    if (resolution.is !== "named") return true;
    const { kind } = resolution.definition.symbol;
    return wanted === "type" ? namesType(resolution.definition.symbol) : kind !== "interface" && kind !== "type";
  });
  return knownOf(fitting).length > 0 ? fitting : found;
}

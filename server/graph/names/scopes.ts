import { distanceBetween } from "../../platform/nearest.ts";
import {
  ANONYMOUS,
  isCallableKind,
  isConstructorFunction,
  isTypeKind,
  type LocalFact,
  type SymbolFact,
} from "../../syntax/facts.ts";
import { bareName } from "../../syntax/names.ts";
import { contains } from "../../syntax/offsets.ts";
import { memo, unique } from "../memo.ts";
import {
  allNamed,
  definitionsIn,
  firstFound,
  instanceOf,
  type Location,
  named,
  type Resolution,
  type Resolver,
  type TypeInstance,
  type Wanted,
} from "../resolution.ts";
import type { Definition, SourceFile } from "../sources.ts";
import type { Members } from "../types/members.ts";
import { declaredTypeOf } from "../types/type-syntax.ts";
import { importsOf, type Modules, namespace } from "./modules.ts";

/** Each member that is used on a variable counts 1, and 2 if its name has several words: libraries have `read` and `close` too. */
const LEAST_DUCK_EVIDENCE = 3;
const MAX_DUCK_FILES = 8;

/** Finds what a bare name means, from the innermost scope outwards. */
export class Scopes {
  private readonly localValues = new WeakMap<LocalFact, Resolution[]>();

  constructor(
    private readonly resolver: Resolver,
    private readonly fileScope: FileScope,
    private readonly members: Members,
  ) {}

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
    const later = file.localsAt(name, at).find((local) => local.at > at);
    return later && this.valueOf(later, file);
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
      if (file.rules.sharedGlobals && isConstructorFunction(symbol)) return [instanceOf(definition)];
    }
    return extension ? this.members.extendedBy(extension).map((owner) => instanceOf(owner)) : [];
  }

  /** The variable or parameter that a name means at a location. */
  localAt(name: string, { file, at }: Location): LocalFact | undefined {
    const earlier = file.localsAt(name, at).filter((local) => local.at <= at);
    const innermost = Math.max(...earlier.map(({ scope }) => scope.start));
    const rivals = earlier.filter(({ scope }) => scope.start === innermost);
    return rivals.findLast(({ type, value }) => type ?? value) ?? rivals.at(-1);
  }

  private keyword(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    const { self, super: base, pathSeparator } = location.file.rules;
    if (wanted === "type" || !(self?.includes(name) || base?.includes(name))) return undefined;
    const selves = this.selfAt(location);
    if (selves.length === 0) return pathSeparator || this.localAt(name, location) ? undefined : [];
    return self?.includes(name) ? selves : selves.flatMap((instance) => this.resolver.inherited(instance));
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
    const local = mayBeLocal ? this.localAt(name, location) : undefined;
    if (local && local.scope.start > innermost) return this.valueOf(local, file);
    return allNamed(nested.filter(({ symbol }) => symbol.scope?.start === innermost));
  }

  private inTypes(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    const { file, at } = location;
    const { implicitSelf, separateMethods, classScope } = file.rules;
    const holders = file.around(at).filter(({ symbol }, depth) => {
      // A type's bases are named from outside it.
      if (at < symbol.start + symbol.signature.length && symbol.bases?.some((base) => bareName(base) === name))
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

  /** The one type that has every member which is used on a variable, if those are enough to tell it from a library's. */
  private byMembersUsed({ name, scope }: LocalFact, file: SourceFile): Resolution[] {
    const { sources } = this.resolver;
    const used = unique(
      file.referencesOn(name).flatMap((reference) => (contains(scope, reference.at) ? reference.name : [])),
    );
    const evidence = used.length + used.filter((member) => /[a-z]_?[A-Z]|[a-z]_[a-z]/.test(member)).length;
    if (used.length < 2 || evidence < LEAST_DUCK_EVIDENCE) return [];
    const [rarest = ""] = used.toSorted(
      (a, b) => sources.having("defines", a, file).length - sources.having("defines", b, file).length,
    );
    if (sources.having("defines", rarest, file).length > MAX_DUCK_FILES) return [];
    const owners = unique(sources.definitionsOf(rarest, file).flatMap((member) => this.members.ownersOf(member)));
    const fitting = owners.filter(
      (type) =>
        !type.isExtension &&
        used.every((member) => definitionsIn(this.members.of(instanceOf(type), member)).length > 0),
    );
    return fitting.length === 1 ? fitting.map((type) => instanceOf(type)) : [];
  }

  private valueOf(local: LocalFact, file: SourceFile): Resolution[] {
    const { value, at } = local;
    const type = declaredTypeOf(local.type, value);
    const find = (): Resolution[] => {
      if (type) return this.resolver.typed(type, { file, at });
      // What is passed to a callback is found outside it, since its parameters may hide the names on the way.
      const from = value?.includes("^") && local.kind === "parameter" ? local.scope.start : at;
      const held = value ? this.resolver.evaluate(value, { file, at: from - 1 }) : [];
      return held.length === 0 && file.rules.duckTyped ? this.byMembersUsed(local, file) : held;
    };
    return memo(this.localValues, local, find, []);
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
  return fitting.length > 0 ? fitting : found;
}

/** Finds what a name means outside any function or type: in the file, its imports, its package or its namespaces. */
export class FileScope {
  private readonly known = new Map<string, Resolution[] | null>();

  constructor(
    private readonly resolver: Resolver,
    private readonly modules: Modules,
  ) {}

  lookUp(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    const find = (): Resolution[] | undefined => {
      const isOpen = file.hasNamespaces;
      const own = file.topLevel(name).filter(({ symbol }) => (symbol.namespace ?? "") === within);
      // A prototype's body may be in another file.
      const isWhole = !isOpen || own.some(({ symbol }) => !symbol.isBodiless);
      return (
        (isWhole ? this.modules.withAlternatives(own, file) : undefined) ??
        this.modules.imported(name, file) ??
        (isOpen ? this.inNamespace(name, file, within) : this.inFolder(name, file, within)) ??
        this.modules.throughWildcards(name, file, file.outline.imports) ??
        (isOpen ? this.inOuterNamespaces(name, file, within) : (this.asModule(name, file) ?? this.ambient(name, file)))
      );
    };
    return memo(this.known, `${file.stored.id} ${within} ${name}`, () => find() ?? null, null) ?? undefined;
  }

  private inFolder(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    if (file.rules.visibility !== "folder") return undefined;
    const neighbours = this.resolver.sources.having("declares", `${within}.${name}`, file);
    return allNamed(neighbours.filter(({ folder }) => folder === file.folder).flatMap((other) => other.topLevel(name)));
  }

  private inOuterNamespaces(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    const parts = within.split(".");
    const outer = parts.map((_, dropped) => parts.slice(0, -dropped - 1).join("."));
    const privateIn = (prefix: string): Definition[] =>
      file
        .topLevel(name)
        .filter(({ symbol }) => (symbol.namespace ?? "") === prefix && file.rules.isPrivate?.(symbol, file.path));
    const sharers = this.resolver.sources.having("loads", "*", file);
    return (
      firstFound(outer, (prefix) => allNamed(privateIn(prefix)) ?? this.inNamespace(name, file, prefix)) ??
      firstFound(sharers, (other) =>
        this.modules.throughWildcards(
          name,
          other,
          other.outline.imports.filter(({ reexport }) => reexport),
        ),
      )
    );
  }

  /** Separate programs in one project may use the same names. Then the imported or the nearest definition is meant. */
  private inNamespace(name: string, file: SourceFile, within: string): Resolution[] | undefined {
    const found = this.modules.member(namespace(within, file), name);
    const all = definitionsIn(found);
    const bodies = all.filter(({ symbol }) => !symbol.isBodiless);
    if (new Set(bodies.map((body) => body.file)).size < 2) return found;
    const imported = importsOf(file, this.resolver.sources);
    const distances = bodies.map((body) =>
      imported.includes(body.file) ? -1 : distanceBetween(file.path, body.file.path),
    );
    const nearest = Math.min(...distances);
    const isOverloaded = ({ symbol }: Definition): boolean =>
      Boolean(file.rules.overloads && isCallableKind(symbol.kind));
    return allNamed(all.filter((one) => isOverloaded(one) || (distances[bodies.indexOf(one)] ?? nearest) === nearest));
  }

  private ambient(name: string, file: SourceFile): Resolution[] | undefined {
    const { ambientFiles } = file.rules;
    const files = ambientFiles
      ? this.resolver.sources.having("declares", `.${name}`, file).filter(({ path }) => ambientFiles.test(path))
      : [];
    return allNamed(
      files.flatMap((other) => other.topLevel(name)).filter(({ symbol }) => symbol.signature.startsWith("declare ")),
    );
  }

  private asModule(name: string, file: SourceFile): Resolution[] | undefined {
    const files = file.rules.pathSeparator ? this.resolver.sources.moduleFiles(name, file) : [];
    return files.length > 0 ? [{ is: "module", name, importer: file, files }] : undefined;
  }
}

import { isCallableKind, isTypeKind, type LocalFact } from "../languages/facts.ts";
import { contains, innermostAt } from "../languages/offsets.ts";
import type { FileScope } from "./file-scope.ts";
import {
  allNamed,
  definitionsIn,
  firstFound,
  type Instance,
  instanceOf,
  isAssumed,
  type Meaning,
  named,
  type Place,
  type Resolver,
  type Wanted,
} from "./meaning.ts";
import type { Members } from "./members.ts";
import { memo } from "./memo.ts";
import type { Definition, SourceFile } from "./source-file.ts";

/** Finds what a bare name means, from the innermost scope outwards. */
export class Scopes {
  private readonly localValues = new WeakMap<LocalFact, Meaning[]>();

  constructor(
    private readonly resolver: Resolver,
    private readonly fileScope: FileScope,
    private readonly members: Members,
  ) {}

  lookUp(name: string, place: Place, wanted: Wanted): Meaning[] | undefined {
    const { file, at } = place;
    if (wanted === "callee") return this.method(name, place) ?? this.lookUp(name, place, "value");
    const found =
      this.keyword(name, place, wanted) ??
      this.inFunctions(name, place, wanted) ??
      this.inTypes(name, place, wanted) ??
      this.fileScope.lookUp(name, file, file.namespaceAt(at));
    if (found || wanted === "type") return found && typesFirst(found, wanted);
    // A closure may use what is declared below it.
    const later = file.localsAt(name, at).find((local) => local.at > at);
    return later && this.valueOf(later, file);
  }

  selfAt({ file, at }: Place): Instance[] {
    const extension = innermostAt(file.outline.extensions, at);
    for (const definition of file.around(at)) {
      const { kind, parent, start } = definition.symbol;
      if (extension && start < extension.start) break;
      if (isTypeKind(kind) || kind === "module") return [instanceOf(definition)];
      if (parent) return this.members.ownersOf(definition).map((owner) => instanceOf(owner));
      // The method of an unnamed object.
      if (kind === "method") return [];
    }
    return extension ? this.members.ownersAt(extension.owner, file, at).map((owner) => instanceOf(owner)) : [];
  }

  /** The variable or parameter that a name means at a place. */
  localAt(name: string, { file, at }: Place): LocalFact | undefined {
    const earlier = file.localsAt(name, at).filter((local) => local.at <= at);
    const innermost = Math.max(...earlier.map(({ scope }) => scope.start));
    const rivals = earlier.filter(({ scope }) => scope.start === innermost);
    return rivals.findLast(({ type, value }) => type ?? value) ?? rivals.at(-1);
  }

  /** Where methods have names of their own, no variable hides one. */
  private method(name: string, place: Place): Meaning[] | undefined {
    const { separateMethods, implicitSelf } = place.file.rules;
    const found = separateMethods && implicitSelf ? this.inTypes(name, place, "value") : undefined;
    return definitionsIn(found).some(({ symbol }) => isCallableKind(symbol.kind)) ? found : undefined;
  }

  private keyword(name: string, place: Place, wanted: Wanted): Meaning[] | undefined {
    const { self, super: base, pathSeparator } = place.file.rules;
    if (wanted === "type" || !(self?.includes(name) || base?.includes(name))) return undefined;
    const selves = this.selfAt(place);
    if (selves.length === 0) return pathSeparator || this.localAt(name, place) ? undefined : [];
    return self?.includes(name) ? selves : selves.flatMap((instance) => this.resolver.inherited(instance));
  }

  private inFunctions(name: string, place: Place, wanted: Wanted): Meaning[] | undefined {
    const { file, at } = place;
    const nested = file.named(name).filter(({ symbol }) => {
      return symbol.scope && contains(symbol.scope, at) && symbol.kind !== "method";
    });
    const innermost = Math.max(...nested.map(({ symbol }) => symbol.scope?.start ?? 0));
    // Most types are read in files whose locals are not loaded, and need not be.
    const mayBeLocal =
      wanted === "value" ? at >= 0 : file.around(at).some(({ symbol }) => symbol.generics?.includes(name));
    const local = mayBeLocal ? this.localAt(name, place) : undefined;
    if (local && local.scope.start > innermost) return this.valueOf(local, file);
    return allNamed(nested.filter(({ symbol }) => symbol.scope?.start === innermost));
  }

  private inTypes(name: string, place: Place, wanted: Wanted): Meaning[] | undefined {
    const { file, at } = place;
    const { implicitSelf } = file.rules;
    const holders = file.around(at).filter(({ symbol }) => {
      return symbol.kind === "module" || (implicitSelf && isTypeKind(symbol.kind));
    });
    const selves = implicitSelf && wanted === "value" ? this.selfAt(place) : [];
    const outer = holders.filter((holder) => holder !== selves[0]?.type).map(named);
    return firstFound([selves, ...outer.map((holder) => [holder])], (holder) => {
      const found = this.resolver.member(holder, name);
      if (!found || isAssumed(found)) return undefined;
      const fitting = found.filter((meaning) => {
        if (meaning.is !== "named") return wanted === "value";
        return wanted === "type" ? namesType(meaning.definition) : meaning.definition.symbol.kind !== "constructor";
      });
      return fitting.length > 0 || (found.length === 0 && wanted === "value") ? fitting : undefined;
    });
  }

  private valueOf(local: LocalFact, file: SourceFile): Meaning[] {
    const { type, value, at } = local;
    const find = (): Meaning[] => {
      if (type) return this.resolver.typed(type, { file, at });
      return value ? this.resolver.evaluate(value, { file, at: at - 1 }) : [];
    };
    return memo(this.localValues, local, find, []);
  }
}

function namesType({ symbol }: Definition): boolean {
  return isTypeKind(symbol.kind) || symbol.kind === "module";
}

/** A type and a value may share a name. */
function typesFirst(found: Meaning[], wanted: Wanted): Meaning[] {
  if (found.length < 2) return found;
  const fitting = found.filter((meaning) => {
    if (meaning.is !== "named") return true;
    const { kind } = meaning.definition.symbol;
    return wanted === "type" ? namesType(meaning.definition) : kind !== "interface" && kind !== "type";
  });
  return fitting.length > 0 ? fitting : found;
}

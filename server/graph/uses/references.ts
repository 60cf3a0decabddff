import { posix } from "node:path";
import { foldersAbove } from "../../platform/nearest.ts";
import type { Confidence } from "../../protocol/relations.ts";
import { isCall, isCallableKind, isTypeKind, type ReferenceFact } from "../../syntax/facts.ts";
import { bareName } from "../../syntax/names.ts";
import { unique } from "../memo.ts";
import {
  allNamed,
  definitionsIn,
  firstFound,
  isAssumed,
  isExternal,
  type Location,
  named,
  ofSort,
  type Resolution,
} from "../resolution.ts";
import type { Definition, SourceFile } from "../sources.ts";
import type { Evaluator } from "../types/evaluator.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { bestOverloads, overloadKey } from "../types/overloads.ts";
import { isBuiltIn } from "../types/types.ts";

/** Which symbols of its name a reference may also mean, because something on the way is unknown. */
export type Uncertainty = "nothing" | "extensions" | "members" | "globals" | "anything";

interface Lookup {
  found: Resolution[];
  open: Uncertainty;
  /** The objects that it is taken from, whose subtypes may override it. */
  receivers: Resolution[];
  /** It is known to be a local, a parameter or something of a library. */
  isForeign?: boolean;
  /** The receiver is the first parameter of what was found. */
  passesReceiver?: boolean;
}

/** Where a reference leads. */
export interface ResolvedReference extends Pick<Lookup, "open" | "receivers"> {
  file: SourceFile;
  reference: ReferenceFact;
  /** A target is only `possible` if there are several, of which one is meant. */
  targets: Map<Definition, Confidence>;
  /** It is known what it means, whether or not that is a symbol. */
  isExplained: boolean;
}

/** Of the names that nothing declares, those that are surely a library's. Others, like `window`, may hold anything. */
const LIBRARY_GLOBAL = /^(?:\p{Lu}|(?:std|console|process)$)/u;

const NOT_FOUND: Lookup = { found: [], open: "nothing", receivers: [] };
const FOREIGN: Lookup = { ...NOT_FOUND, isForeign: true };

export class ReferenceResolver {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {}

  of(reference: ReferenceFact, file: SourceFile): ResolvedReference {
    const { evaluator } = this;
    const location = { file, at: reference.at };
    const lookup = this.lookUp(reference, location);
    const { open, receivers, passesReceiver, isForeign = false } = lookup;
    const found = file.rules.separateMethods
      ? ofSort(lookup.found, isCall(reference) || reference.kind === "function")
      : lookup.found;
    const targets = new Map<Definition, Confidence>();
    const add = (candidates: Definition[]): void => {
      const chosen = bestOverloads(
        unique(candidates),
        reference,
        location,
        { evaluator, hierarchy: this.hierarchy },
        passesReceiver ? 1 : 0,
      );
      const confidence = areAmbiguous(chosen) ? "possible" : "resolved";
      for (const target of chosen.flatMap((one) => evaluator.partsOf(one))) targets.set(target, confidence);
    };
    add(definitionsIn(found));
    // A module that is taken whole is what it exports by default.
    add(definitionsIn(evaluator.values(found.filter(({ is }) => is === "module"))));
    if (isCall(reference)) {
      // A call of a variable is also one of the function or object that it holds, and a call of a type one of its constructor.
      const held = evaluator.values(found);
      const { callOperator } = file.rules;
      add(definitionsIn(held));
      add([...targets.keys()].flatMap((type) => evaluator.members.constructorsOf(type)));
      if (callOperator)
        add(
          definitionsIn(
            evaluator.member(
              held.filter(({ is }) => is === "instance"),
              callOperator,
            ),
          ),
        );
    }
    return { file, reference, targets, open, receivers, isExplained: isForeign || targets.size > 0 };
  }

  private lookUp(reference: ReferenceFact, location: Location): Lookup {
    const { kind, receiver } = reference;
    if (kind === "injected") return this.injected(reference, location);
    if (receiver === null) return this.bare(reference, location);
    if (kind === "label") return this.label(reference, receiver, location);
    if (kind === "case") {
      const constant = this.bare(reference, location);
      return constant.found.length > 0 ? constant : this.qualified(reference, receiver, location);
    }
    const member = this.qualified(reference, receiver, location);
    // In Go the key of a map or an array is an expression.
    const isExpression =
      kind === "key" &&
      location.file.rules.structural &&
      member.receivers.some((type) => type.is === "external" && isBuiltIn(type));
    return isExpression ? this.bare(reference, location) : member;
  }

  private bare({ name, kind }: ReferenceFact, location: Location): Lookup {
    const { evaluator } = this;
    const { rules, outline } = location.file;
    const isType = kind === "type" || (kind === "new" && rules.overloads && !rules.self?.includes(name));
    const wanted = kind === "call" || kind === "function" ? "callee" : "value";
    // A grammar may take a value for a type, as in `Lock lock(mutex_);`.
    const found =
      (isType ? evaluator.lookUp(name, location, "type") : undefined) ?? evaluator.lookUp(name, location, wanted);
    if (!found) {
      const isShared =
        rules.visibility === "file"
          ? rules.sharedGlobals && outline.imports.length === 0
          : rules.visibility !== "folder";
      if (!isShared || isType) return NOT_FOUND;
      return { ...NOT_FOUND, open: rules.implicitSelf ? "anything" : "globals" };
    }
    // `new self()` and `cls()`.
    if (rules.self?.includes(name) && (kind === "new" || (kind === "call" && !rules.implicitCalls))) {
      return { ...FOREIGN, found: found.flatMap((self) => (self.is === "instance" ? [named(self.type)] : [])) };
    }
    const receivers = found.flatMap((resolution) => (resolution.is === "named" && resolution.receiver) || []);
    if (found.length > 0) return { found, open: "nothing", receivers, isForeign: true };
    const local = evaluator.scopes.localAt(name, location) ?? location.file.localsAt(name, location.at)[0];
    if (!local) return { ...NOT_FOUND, open: "anything" };
    const isTakenApart = local.value?.endsWith(`.${name}`) && !rules.implicitCalls;
    return isTakenApart ? { ...NOT_FOUND, open: "members" } : FOREIGN;
  }

  private qualified({ name }: ReferenceFact, receiver: string, location: Location): Lookup {
    const { evaluator } = this;
    const { rules } = location.file;
    const holders = evaluator.holders(evaluator.evaluate(receiver, location), rules.implicitCalls);
    const found = evaluator.member(holders, name) ?? [];
    const isBase = rules.super?.includes(receiver.replace(/\(\)$/, ""));
    const values = evaluator.values(holders);
    const receivers = isBase ? [] : values;
    if (found.length > 0 && !isAssumed(found)) return { found, open: "nothing", receivers, isForeign: true };

    const meant = /^\w+$/.test(receiver) ? evaluator.lookUp(receiver, location, "value") : [];
    const isStatic = meant === undefined;
    const hidden =
      isStatic || holders[0]?.is === "module"
        ? evaluator.inHiddenNamespace(`${receiver}.${name}`, location)
        : undefined;
    if (hidden) return { ...NOT_FOUND, found: hidden };
    const extensions = isStatic ? [] : this.extensionsOf(receivers, name, location.file);
    if (extensions.length > 0) {
      return { found: extensions.map(named), open: "nothing", receivers, passesReceiver: Boolean(rules.takesReceiver) };
    }
    if (found.length === 0 || receivers.some(isAugmentable)) {
      return { found, open: holders.some(({ is }) => is === "module") ? "anything" : "members", receivers };
    }
    // Any other value of a library's type may be one of the project's: `io.Closer`, or a base that a mixin completes.
    const isLibraryName =
      (isStatic && LIBRARY_GLOBAL.test(receiver)) ||
      (meant !== undefined &&
        meant.length > 0 &&
        !evaluator.scopes.localAt(receiver, location) &&
        meant.every(({ is }) => is === "external" || is === "module"));
    const isForeign =
      isLibraryName || (values.length > 0 && values.every((type) => type.is === "external" && isBuiltIn(type)));
    return { found, open: isStatic ? "nothing" : "extensions", receivers, isForeign };
  }

  /** The nearest function of the name: in the class, the file, or an injector's file above it. */
  private injected({ name }: ReferenceFact, { file, at }: Location): Lookup {
    const { evaluator } = this;
    const [own, outer] = file.around(at);
    const injectors = foldersAbove(file.path).flatMap(
      (folder) => evaluator.sources.at(posix.join(folder, file.rules.injectorFile ?? "")) ?? [],
    );
    const functions = (found: Resolution[] | undefined): Resolution[] | undefined =>
      allNamed(definitionsIn(found).filter((one) => one !== own && isCallableKind(one.symbol.kind)));
    const found =
      functions(outer && evaluator.member([named(outer)], name)) ??
      firstFound([file, ...injectors], (home) => functions(evaluator.lookUp(name, { file: home, at: -1 }, "value")));
    return found ? { ...NOT_FOUND, found } : { ...NOT_FOUND, open: "globals" };
  }

  /** A label names a parameter, unless that stands for a field: of a record, an annotation, or a component's props. */
  private label(reference: ReferenceFact, callee: string, location: Location): Lookup {
    const { evaluator } = this;
    const called = evaluator.values(evaluator.evaluate(callee, location));
    const [target] = definitionsIn(called);
    if (location.file.rules.labelsAreKeys)
      return target ? this.qualified(reference, `${callee}^0`, location) : NOT_FOUND;
    if (!target) return isExternal(called) ? FOREIGN : NOT_FOUND;
    const isType = isTypeKind(target.symbol.kind);
    const functions = isType ? evaluator.members.constructorsOf(target) : [target];
    if (functions.some(({ symbol }) => symbol.parameters?.some(({ name }) => name === reference.name))) return FOREIGN;
    return isType ? { ...this.qualified(reference, `${callee}()`, location), open: "nothing" } : NOT_FOUND;
  }

  /** The functions of a name that are added from outside to the first of these types, or of their bases, that has any. */
  private extensionsOf(receivers: Resolution[], name: string, from: SourceFile): Definition[] {
    const { evaluator, hierarchy } = this;
    if (from.rules.visibility === "folder" || from.rules.sharedGlobals) return [];
    for (const type of receivers.flatMap((own) => [
      own,
      ...(own.is === "instance" ? hierarchy.ancestors(own.type) : []),
    ])) {
      const typeName = type.is === "instance" ? type.type.symbol.name : type.is === "external" && type.name;
      if (!typeName) continue;
      const files = from.rules.takesReceiver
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

/** The name of the type that a function extends, unless it is one of that type's members. */
export function extendedTypeOf(definition: Definition, { members }: Evaluator): string | undefined {
  const { symbol, file } = definition;
  if (file.rules.takesReceiver?.(symbol)) return bareName(symbol.parameters?.[0]?.type ?? "");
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

/** Several targets are not ambiguous if they declare one thing: a prototype and its body, or variants for each platform. */
function areAmbiguous(targets: Definition[]): boolean {
  if (targets.length < 2) return false;
  // A value is of one of a union's types.
  const fields = targets.filter(({ symbol }) => symbol.kind === "field" && !symbol.isImplied);
  if (unique(fields.map((field) => field.file.bodyAround(field) ?? field.symbol.parent)).length > 1) return true;
  const functions = targets.filter(({ symbol }) => isCallableKind(symbol.kind) && symbol.kind !== "macro");
  const bodies = functions.filter(({ symbol }) => !symbol.isBodiless);
  const places = bodies.map(({ file }) => (file.rules.visibility === "folder" ? file.folder : file.path));
  const shapes = (bodies.length > 1 ? bodies : []).concat(functions.filter(({ symbol }) => symbol.isBodiless));
  const keyOf = (one: Definition): string =>
    `${one.symbol.parent}${one.file.bodyAround(one)?.symbol.bases}${overloadKey(one)}`;
  return unique(places).length > 1 || unique(shapes.map(keyOf)).length > 1;
}

import { type Expression, isCallableKind, isDataKind, isTypeKind, type SymbolFact } from "../../syntax/facts.ts";
import { memo } from "../memo.ts";
import { Modules } from "../names/modules.ts";
import { FileScope, Scopes } from "../names/scopes.ts";
import {
  allFound,
  allNamed,
  distinct,
  external,
  instanceOf,
  isAssumed,
  type Location,
  type Named,
  named,
  ofSort,
  type Resolution,
  type Resolver,
  type TypeInstance,
  type Wanted,
} from "../resolution.ts";
import type { Definition, Sources } from "../sources.ts";
import { Members } from "./members.ts";
import { ARRAY, declaredTypeOf, FUNCTION } from "./type-syntax.ts";
import { elementOf, libraryMember, resultOf, Types } from "./types.ts";

const PARTS = /^\{.*\}|\(\)|\[\]|[#^]\d+|\.?#?[^.([#^]+/g;
/** The name of the fields that are an interface's call signatures. */
const CALL_SIGNATURE = "()";

/** Recursive types and long chains of inference end here, as unknown. */
const MAX_DEPTH = 48;
const MAX_STEPS = 5000;
const MAX_RESOLUTIONS = 200;

/** Works out what expressions mean in one version of the project, and remembers what it has learnt. */
export class Evaluator implements Resolver {
  readonly members: Members = new Members(this);
  readonly modules: Modules = new Modules(this);
  readonly scopes: Scopes = new Scopes(this, new FileScope(this, this.modules), this.members);
  private readonly types = new Types(this);
  private readonly inferred = new Map<Definition, Resolution[]>();
  private readonly parameters = new Map<Definition, Map<number, Resolution[]>>();
  private depth = 0;
  private steps = 0;

  constructor(readonly sources: Sources) {}

  evaluate(expression: Expression, location: Location): Resolution[] {
    const [head = "?", ...steps] = expression.match(PARTS) ?? [];
    // `super()` is the base, and `cls()` a new object of the same type.
    const { self, super: base } = location.file.rules;
    if (steps[0] === "()" && (self?.includes(head) || base?.includes(head))) steps.shift();
    return this.bounded(() =>
      steps.reduce(
        (resolutions, step, position) => distinct(this.step(resolutions, step, location, steps[position + 1])),
        this.head(head, location, steps[0]),
      ),
    );
  }

  typed(type: string, location: Location): Resolution[] {
    return this.bounded(() => this.types.typed(type, location));
  }

  values(resolutions: Resolution[]): Resolution[] {
    return resolutions.flatMap((resolution) => {
      if (resolution.is === "module") return this.modules.whole(resolution) ?? [resolution];
      const isVariable = resolution.is === "named" && holdsValue(resolution.definition.symbol);
      return isVariable ? this.bounded(() => this.values(this.given(resolution))) : [resolution];
    });
  }

  lookUp(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    return this.scopes.lookUp(name, location, wanted);
  }

  inHiddenNamespace(path: string, location: Location): Resolution[] | undefined {
    const { hidesNamespace } = location.file.rules;
    if (!hidesNamespace || path.startsWith("std.")) return undefined;
    const found = this.sources.definitionsOf(path.slice(path.lastIndexOf(".") + 1), location.file);
    return allNamed(
      found.filter(
        ({ file, symbol }) =>
          !symbol.parent && !symbol.scope && !symbol.namespace && this.sources.read(file.path, hidesNamespace),
      ),
    );
  }

  selfAt(location: Location): TypeInstance[] {
    return this.scopes.selfAt(location);
  }

  member(holders: Resolution[], name: string): Resolution[] | undefined {
    return this.bounded(() => allFound(holders, (holder) => this.memberOf(holder, name)));
  }

  partsOf(type: Definition): Definition[] {
    return this.members.partsOf(type);
  }

  inherited(instance: TypeInstance): Resolution[] {
    return this.members.inherited(instance);
  }

  private head(head: string, location: Location, next: string | undefined): Resolution[] {
    if (head === "?") return [];
    if (head === "{}") return [external("")];
    if (head.startsWith("{")) return this.typed(head.slice(1, -1), location);
    const found = this.lookUp(head, location, isApplied(next) ? "callee" : "value");
    if (found) return found;
    // It may be an inherited method, of which nothing is known.
    return location.file.rules.implicitCalls && next !== "()" && /^[a-z@]/.test(head) ? [] : [external(head)];
  }

  private step(resolutions: Resolution[], step: string, location: Location, next: string | undefined): Resolution[] {
    const { file } = location;
    const { closedLibraries, implicitCalls, separateMethods } = file.rules;
    if (step.startsWith("^"))
      return this.values(resolutions).flatMap((callee) => this.parameter(callee, Number(step.slice(1))));
    if (closedLibraries && isAssumed(resolutions)) return resolutions;
    if (step === "()") return this.values(resolutions).flatMap((callee) => this.called(callee));
    if (!step.startsWith(".")) return this.values(resolutions).flatMap((container) => this.item(container, step));
    const name = step.slice(1);
    const [first] = resolutions;
    // `Outer.this`
    if (first?.is === "named" && file.rules.implicitSelf && file.rules.self?.includes(name))
      return [instanceOf(first.definition)];
    // In Go, the key of a map may be a constant.
    if (file.rules.structural && first?.is === "external" && first.name === ARRAY) return elementOf(first);
    const found = this.member(this.holders(resolutions, implicitCalls), name) ?? [];
    if (first && (first.is === "external" || first.is === "module") && (found.length === 0 || isAssumed(found))) {
      return this.inHiddenNamespace(`${first.name}.${name}`, location) ?? found;
    }
    return separateMethods ? ofSort(found, isApplied(next)) : found;
  }

  /** What a function takes at a position of its calls. */
  private parameter(callee: Resolution, position: number): Resolution[] {
    if (callee.is === "module") return [];
    if (callee.is === "external")
      return (callee.name === FUNCTION && callee.typeArguments.slice(0, -1)[position]) || [];
    if (callee.is === "instance") {
      const find = (): Resolution[] =>
        distinct(this.callables(callee).flatMap((target) => this.bounded(() => this.parameter(target, position))));
      // An interface may have dozens of signatures.
      return callee.type.symbol.kind === "interface"
        ? memo(
            memo(this.parameters, callee.type, () => new Map()),
            position,
            find,
            [],
          )
        : find();
    }
    const { definition, receiver, declarer } = callee;
    const { file, symbol } = definition;
    if (isTypeKind(symbol.kind))
      return this.members.constructorsOf(definition).flatMap((one) => this.parameter(named(one), position));
    const declared = symbol.parameters?.filter(({ name }) => !file.rules.self?.includes(name))[position];
    if (!declared) return [];
    const location = { file, at: symbol.end - 1, receiver, declarer };
    if (declared.type && !declared.type.includes("{")) return this.typed(declared.type, location);
    // An anonymous type, or one that is only expected, is known to the local.
    const local = file.localsAt(declared.name, location.at).find(({ kind }) => kind === "parameter");
    return local?.value ? this.evaluate(local.value, { file, at: local.scope.start - 1 }) : [];
  }

  /** Where naming a method calls it, a member is one of its result. */
  holders(resolutions: Resolution[], implicitCalls: boolean | undefined): Resolution[] {
    if (!implicitCalls) return resolutions;
    return resolutions.flatMap((resolution) => {
      if (resolution.is === "external") return resolution.name === FUNCTION ? resultOf(resolution) : [resolution];
      return resolution.is === "named" && isCallableKind(resolution.definition.symbol.kind)
        ? this.called(resolution)
        : [resolution];
    });
  }

  private memberOf(holder: Resolution, name: string): Resolution[] | undefined {
    if (holder.is === "external") return libraryMember(holder, name);
    if (holder.is === "module") return this.modules.member(holder, name);
    if (holder.is === "instance")
      return (
        this.members.of(holder, name, holder) ??
        (name !== CALL_SIGNATURE && holder.type.file.rules.sharedGlobals ? this.indexed(holder) : undefined)
      );
    const { definition } = holder;
    const found = this.members.of(instanceOf(definition), name);
    if (found || !holdsValue(definition.symbol)) return found;
    const held = this.given(holder);
    return held.length > 0 ? this.member(held, name) : [];
  }

  private called(callee: Resolution): Resolution[] {
    if (callee.is === "external") return resultOf(callee);
    if (callee.is === "instance") {
      const callables = this.callables(callee);
      // Overloads tend to return one type.
      const meant = callee.type.symbol.kind === "interface" ? callables.slice(0, 1) : callables;
      return this.bounded(() => meant.flatMap((target) => this.called(target)));
    }
    if (callee.is === "module") return [];
    const { definition } = callee;
    const { kind } = definition.symbol;
    if (isTypeKind(kind)) return [instanceOf(definition)];
    if (kind === "constructor") return this.members.ownersOf(definition).map((owner) => instanceOf(owner));
    return this.given(callee);
  }

  /** What runs when an object is called: its operator, or else what its type stands for. */
  private callables(instance: TypeInstance): Resolution[] {
    const found = this.member([instance], instance.type.file.rules.callOperator ?? CALL_SIGNATURE);
    const operators = found?.filter((operator) => operator.is === "named") ?? [];
    return operators.length > 0 ? this.values(operators) : this.inherited(instance);
  }

  private item(container: Resolution, step: string): Resolution[] {
    if (container.is === "instance") {
      const items = this.indexed(container) ?? this.underlying(container, (target) => this.item(target, step));
      return items.length === 0 && container.type.file.rules.indexesPointers ? [container] : items;
    }
    // Type arguments in brackets: `Queue[int]`.
    if (container.is !== "external") return step === "[]" ? [container] : [];
    if (step === "[]") return elementOf(container);
    return /^tuple$/i.test(container.name) ? (container.typeArguments[Number(step.slice(1))] ?? []) : [];
  }

  private indexed(instance: TypeInstance): Resolution[] | undefined {
    const { indexOperator } = instance.type.file.rules;
    const found = indexOperator === undefined ? undefined : this.members.of(instance, indexOperator, instance);
    return found?.[0]?.is === "named"
      ? this.bounded(() => found.flatMap((operator) => (operator.is === "named" ? this.given(operator) : [])))
      : undefined;
  }

  private underlying(instance: TypeInstance, use: (target: Resolution) => Resolution[]): Resolution[] {
    return this.bounded(() => this.inherited(instance).flatMap(use));
  }

  /** What a variable holds or a function returns: as declared, or else as its code shows. */
  private given({ definition, receiver, declarer }: Named): Resolution[] {
    const { file, symbol } = definition;
    const { value } = symbol;
    const type = declaredTypeOf(symbol.returnType, value?.expression);
    if (type) return this.typed(type, { file, at: symbol.end - 1, receiver, declarer });
    if (!value) return [];
    if (receiver && file.rules.self?.includes(value.expression)) return [receiver];
    return memo(this.inferred, definition, () => this.evaluate(value.expression, { file, at: value.at }), []);
  }

  private bounded<Found extends Resolution[] | undefined>(find: () => Found): Found | [] {
    if (this.depth === 0) this.steps = 0;
    if (this.depth > MAX_DEPTH || this.steps++ > MAX_STEPS) return [];
    this.depth++;
    const found = find();
    this.depth--;
    return found && found.length > MAX_RESOLUTIONS ? [] : found;
  }
}

function isApplied(next: string | undefined): boolean {
  return next === "()" || Boolean(next?.startsWith("^"));
}

/** A variable, or a getter that is written like a method. */
function holdsValue({ kind, signature }: SymbolFact): boolean {
  return isDataKind(kind) || (kind === "method" && /^(?:\w+ )*get [#\w$]+\(\)/.test(signature));
}

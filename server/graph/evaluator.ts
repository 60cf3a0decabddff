import { type Expression, isCallableKind, isTypeKind } from "../languages/facts.ts";
import { contains } from "../languages/offsets.ts";
import { Members } from "./members.ts";
import { memo } from "./memo.ts";
import { Modules } from "./modules.ts";
import {
  allFound,
  distinct,
  external,
  instanceOf,
  isAssumed,
  type Location,
  type Named,
  type Resolution,
  type Resolver,
  type TypeInstance,
  type Wanted,
} from "./resolution.ts";
import { FileScope, Scopes } from "./scopes.ts";
import type { Definition, Sources } from "./sources.ts";
import { FUNCTION } from "./type-syntax.ts";
import { elementOf, libraryMember, resultOf, Types } from "./types.ts";

const PARTS = /^\{.*\}|\(\)|\[\]|#\d+|\.?#?[^.([#]+/g;
/** The field that holds what calling an object gives. */
const CALL_SIGNATURE = "()";
const VALUE_KINDS = new Set(["variable", "constant", "property"]);

/** Recursive types and long chains of inference end here, as unknown. */
const MAX_DEPTH = 48;
const MAX_STEPS = 5000;
const MAX_RESOLUTIONS = 200;

/** Works out what expressions mean in one version of the project, and remembers what it has learnt. */
export class Evaluator implements Resolver {
  readonly members: Members = new Members(this);
  private readonly modules: Modules = new Modules(this);
  readonly scopes: Scopes = new Scopes(this, new FileScope(this, this.modules), this.members);
  private readonly types = new Types(this);
  private readonly inferred = new Map<Definition, Resolution[]>();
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
        (resolutions, step) => distinct(this.step(resolutions, step, location)),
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
      const isVariable = resolution.is === "named" && VALUE_KINDS.has(resolution.definition.symbol.kind);
      return isVariable ? this.bounded(() => this.values(this.given(resolution))) : [resolution];
    });
  }

  lookUp(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    return this.scopes.lookUp(name, location, wanted);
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
    const found = this.lookUp(head, location, next === "()" ? "callee" : "value");
    if (found) return found;
    // It may be an inherited method, of which nothing is known.
    return location.file.rules.implicitCalls && next !== "()" && /^[a-z@]/.test(head) ? [] : [external(head)];
  }

  private step(resolutions: Resolution[], step: string, { file }: Location): Resolution[] {
    if (file.rules.closedLibraries && isAssumed(resolutions)) return resolutions;
    if (step === "()") return this.values(resolutions).flatMap((callee) => this.called(callee));
    if (step.startsWith("."))
      return this.member(this.holders(resolutions, file.rules.implicitCalls), step.slice(1)) ?? [];
    return this.values(resolutions).flatMap((container) => this.item(container, step));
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
    if (holder.is === "instance") return this.members.of(holder, name, holder);
    const { definition } = holder;
    const found = this.members.of(instanceOf(definition), name);
    if (found || !VALUE_KINDS.has(definition.symbol.kind)) return found;
    const held = this.given(holder);
    return held.length > 0 ? this.member(held, name) : [];
  }

  private called(callee: Resolution): Resolution[] {
    if (callee.is === "external") return resultOf(callee);
    if (callee.is === "instance") {
      const result = this.member([callee], CALL_SIGNATURE);
      return result && !isAssumed(result) ? result : this.underlying(callee, (target) => this.called(target));
    }
    if (callee.is === "module") return [];
    const { definition } = callee;
    const { kind } = definition.symbol;
    if (isTypeKind(kind)) return [instanceOf(definition)];
    if (kind === "constructor") return this.members.ownersOf(definition).map((owner) => instanceOf(owner));
    return this.given(callee);
  }

  private item(container: Resolution, step: string): Resolution[] {
    if (container.is === "instance") return this.underlying(container, (target) => this.item(target, step));
    // Type arguments in brackets: `Queue[int]`.
    if (container.is !== "external") return step === "[]" ? [container] : [];
    if (step === "[]") return elementOf(container);
    return /^tuple$/i.test(container.name) ? (container.typeArguments[Number(step.slice(1))] ?? []) : [];
  }

  private underlying(instance: TypeInstance, use: (target: Resolution) => Resolution[]): Resolution[] {
    return this.bounded(() => this.inherited(instance).flatMap(use));
  }

  /** What a variable holds or a function returns: as declared, or else as its code shows. */
  private given({ definition, receiver, declarer }: Named): Resolution[] {
    const { file, symbol } = definition;
    const { returnType, value } = symbol;
    if (returnType) return this.typed(returnType, { file, at: symbol.end - 1, receiver, declarer });
    if (!value) {
      const givesObject = file.outline.fields.some(({ owner, at }) => owner === symbol.name && contains(symbol, at));
      return givesObject ? [instanceOf(definition)] : [];
    }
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

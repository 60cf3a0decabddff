import { type Expression, isCallableKind, isTypeKind } from "../languages/facts.ts";
import { contains } from "../languages/offsets.ts";
import { FileScope } from "./file-scope.ts";
import { elementOf, libraryMember, resultOf } from "./library.ts";
import {
  allFound,
  distinct,
  external,
  type Instance,
  instanceOf,
  isAssumed,
  type Meaning,
  type Named,
  type Place,
  type Resolver,
  type Wanted,
} from "./meaning.ts";
import { Members } from "./members.ts";
import { memo } from "./memo.ts";
import { Modules } from "./modules.ts";
import { Scopes } from "./scopes.ts";
import type { Definition } from "./source-file.ts";
import type { Sources } from "./sources.ts";
import { FUNCTION } from "./type-syntax.ts";
import { Types } from "./types.ts";

const PARTS = /^\{.*\}|\(\)|\[\]|#\d+|\.?#?[^.([#]+/g;
/** The field that holds what calling an object gives. */
const CALL_SIGNATURE = "()";
const HOLDS_VALUE = new Set(["variable", "constant", "property"]);

/** Recursive types and long chains of inference end here, as unknown. */
const DEEPEST = 48;
const MOST_STEPS = 5000;
const MOST_MEANINGS = 200;

/** Works out what expressions mean in one version of the project, and remembers what it has learnt. */
export class Evaluator implements Resolver {
  readonly members: Members = new Members(this);
  private readonly modules: Modules = new Modules(this);
  readonly scopes: Scopes = new Scopes(this, new FileScope(this, this.modules), this.members);
  private readonly types = new Types(this);
  private readonly inferred = new Map<Definition, Meaning[]>();
  private depth = 0;
  private steps = 0;

  constructor(readonly sources: Sources) {}

  evaluate(expression: Expression, place: Place): Meaning[] {
    const [head = "?", ...steps] = expression.match(PARTS) ?? [];
    // `super()` is the base, and `cls()` a new object of the same type.
    const { self, super: base } = place.file.rules;
    if (steps[0] === "()" && (self?.includes(head) || base?.includes(head))) steps.shift();
    return this.bounded(() =>
      steps.reduce((meanings, step) => distinct(this.step(meanings, step, place)), this.head(head, place, steps[0])),
    );
  }

  typed(type: string, place: Place): Meaning[] {
    return this.bounded(() => this.types.typed(type, place));
  }

  values(meanings: Meaning[]): Meaning[] {
    return meanings.flatMap((meaning) => {
      if (meaning.is === "module") return this.modules.whole(meaning) ?? [meaning];
      const isVariable = meaning.is === "named" && HOLDS_VALUE.has(meaning.definition.symbol.kind);
      return isVariable ? this.bounded(() => this.values(this.given(meaning))) : [meaning];
    });
  }

  lookUp(name: string, place: Place, wanted: Wanted): Meaning[] | undefined {
    return this.scopes.lookUp(name, place, wanted);
  }

  selfAt(place: Place): Instance[] {
    return this.scopes.selfAt(place);
  }

  member(holders: Meaning[], name: string): Meaning[] | undefined {
    return this.bounded(() => allFound(holders, (holder) => this.memberOf(holder, name)));
  }

  partsOf(type: Definition): Definition[] {
    return this.members.partsOf(type);
  }

  inherited(instance: Instance): Meaning[] {
    return this.members.inherited(instance);
  }

  private head(head: string, place: Place, next: string | undefined): Meaning[] {
    if (head === "?") return [];
    if (head === "{}") return [external("")];
    if (head.startsWith("{")) return this.typed(head.slice(1, -1), place);
    const found = this.lookUp(head, place, next === "()" ? "callee" : "value");
    if (found) return found;
    // It may be an inherited method, of which nothing is known.
    return place.file.rules.implicitCalls && next !== "()" && /^[a-z@]/.test(head) ? [] : [external(head)];
  }

  private step(meanings: Meaning[], step: string, { file }: Place): Meaning[] {
    if (file.rules.closedLibraries && isAssumed(meanings)) return meanings;
    if (step === "()") return this.values(meanings).flatMap((callee) => this.called(callee));
    if (step.startsWith(".")) return this.member(this.holders(meanings, file.rules.implicitCalls), step.slice(1)) ?? [];
    return this.values(meanings).flatMap((container) => this.item(container, step));
  }

  /** Where naming a method calls it, a member is one of its result. */
  holders(meanings: Meaning[], implicitCalls: boolean | undefined): Meaning[] {
    if (!implicitCalls) return meanings;
    return meanings.flatMap((meaning) => {
      if (meaning.is === "external") return meaning.name === FUNCTION ? resultOf(meaning) : [meaning];
      return meaning.is === "named" && isCallableKind(meaning.definition.symbol.kind)
        ? this.called(meaning)
        : [meaning];
    });
  }

  private memberOf(holder: Meaning, name: string): Meaning[] | undefined {
    if (holder.is === "external") return libraryMember(holder, name);
    if (holder.is === "module") return this.modules.member(holder, name);
    if (holder.is === "instance") return this.members.of(holder, name, holder);
    const { definition } = holder;
    const found = this.members.of(instanceOf(definition), name);
    if (found || !HOLDS_VALUE.has(definition.symbol.kind)) return found;
    const held = this.given(holder);
    return held.length > 0 ? this.member(held, name) : [];
  }

  private called(callee: Meaning): Meaning[] {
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

  private item(container: Meaning, step: string): Meaning[] {
    if (container.is === "instance") return this.underlying(container, (target) => this.item(target, step));
    // Type arguments in brackets: `Queue[int]`.
    if (container.is !== "external") return step === "[]" ? [container] : [];
    if (step === "[]") return elementOf(container);
    return /^tuple$/i.test(container.name) ? (container.typeArguments[Number(step.slice(1))] ?? []) : [];
  }

  private underlying(instance: Instance, use: (target: Meaning) => Meaning[]): Meaning[] {
    return this.bounded(() => this.inherited(instance).flatMap(use));
  }

  /** What a variable holds or a function returns: as declared, or else as its code shows. */
  private given({ definition, receiver, declarer }: Named): Meaning[] {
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

  private bounded<Found extends Meaning[] | undefined>(find: () => Found): Found | [] {
    if (this.depth === 0) this.steps = 0;
    if (this.depth > DEEPEST || this.steps++ > MOST_STEPS) return [];
    this.depth++;
    const found = find();
    this.depth--;
    return found && found.length > MOST_MEANINGS ? [] : found;
  }
}

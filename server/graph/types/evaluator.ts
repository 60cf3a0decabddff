import { CALL_SIGNATURE, INDEX_SIGNATURE, isCallableKind, isDataKind, isTypeKind } from "../../syntax/facts.ts";
import type { Expression, Type } from "../../syntax/trees.ts";
import { type Definition, isMarked, type SourceFiles } from "../files/source-files.ts";
import { type Answer, Lookups } from "../lookups.ts";
import { memo } from "../memo.ts";
import { FileScope } from "../names/file-scope.ts";
import { Modules } from "../names/modules.ts";
import { Scopes } from "../names/scopes.ts";
import {
  ARRAY,
  allFound,
  allNamed,
  anyOf,
  definitionsIn,
  external,
  FUNCTION,
  inferred,
  instanceOf,
  isAssumed,
  type Location,
  type Named,
  named,
  ofSort,
  PLAIN_DATA,
  QUERY,
  type Resolution,
  type Resolver,
  TUPLE,
  type TypeInstance,
  type Wanted,
} from "../resolution.ts";
import { elementsOf, libraryMember, returnedBy } from "./library-types.ts";
import { Members } from "./members.ts";
import { columnOf, modelMember, queryMember } from "./models.ts";
import { Types } from "./types.ts";

/** An expression that is made from another. */
type Step = Extract<Expression, { of: Expression }>;

/** Works out what expressions mean in one version of the project, and remembers what it has learnt. */
export class Evaluator implements Resolver {
  readonly lookups = new Lookups();
  readonly members: Members = new Members(this);
  readonly modules: Modules = new Modules(this);
  readonly scopes: Scopes = new Scopes(this, new FileScope(this, this.modules), this.members);
  private readonly types = new Types(this);
  private readonly assigned = new Map<Definition, Answer<Resolution[]>>();
  private readonly parameters = new Map<Definition, Map<number, Answer<Resolution[]>>>();

  constructor(readonly sources: SourceFiles) {}

  evaluate(expression: Expression, location: Location): Resolution[] {
    return this.lookups.step(() => this.meaningOf(expression, location, "value"));
  }

  typed(type: Type, location: Location): Resolution[] {
    return this.lookups.step(() => this.types.typed(type, location));
  }

  values(resolutions: Resolution[]): Resolution[] {
    return anyOf(resolutions, (resolution) => {
      if (resolution.is === "module") return this.modules.whole(resolution) ?? [resolution];
      if (resolution.is !== "named" || !holdsValue(resolution.definition)) return [resolution];
      return this.lookups.step(() => this.values(this.given(resolution)));
    });
  }

  lookUp(name: string, location: Location, wanted: Wanted): Resolution[] | undefined {
    return this.scopes.lookUp(name, location, wanted);
  }

  /** What the project adds to a namespace or a type that it does not declare. */
  inUndeclared(outer: string[], name: string, location: Location): Resolution[] | undefined {
    const added = this.sources
      .having("member", `${outer.at(-1)}.${name}`, location.file)
      .flatMap((file) => (file.rules.visibility === "global" ? file.named(name) : []))
      .filter(({ symbol }) => symbol.parent === outer.at(-1) && isTypeKind(symbol.kind));
    return allNamed(added) ?? this.inHiddenNamespace([...outer, name], location);
  }

  private inHiddenNamespace(path: string[], { file: from }: Location): Resolution[] | undefined {
    const hidesNamespace = from.rules.modules?.hidesNamespace;
    if (!hidesNamespace || from.rules.library?.has("global", path[0] ?? "")) return undefined;
    return allNamed(
      this.sources
        .definitionsOf(path.at(-1) ?? "", from)
        .filter(
          ({ file, symbol }) =>
            !symbol.parent && !symbol.scope && !symbol.namespace && this.sources.read(file.path, hidesNamespace),
        ),
    );
  }

  selfAt(location: Location): TypeInstance[] {
    return this.scopes.selfAt(location);
  }

  member(holders: Resolution[], name: string): Resolution[] | undefined {
    return this.lookups.step(() => allFound(holders, (holder) => this.memberOf(holder, name)));
  }

  partsOf(type: Definition): Definition[] {
    return this.members.partsOf(type);
  }

  inherited(instance: TypeInstance): Resolution[] {
    return this.members.inherited(instance);
  }

  /** Where naming a method calls it, a member is one of its result. */
  holders(resolutions: Resolution[], { file }: Location): Resolution[] {
    if (!file.rules.implicitCalls) return resolutions;
    return anyOf(resolutions, (resolution) => {
      if (resolution.is === "external") return resolution.name === FUNCTION ? returnedBy(resolution) : [resolution];
      const isMethod = resolution.is === "named" && isCallableKind(resolution.definition.symbol.kind);
      return isMethod ? this.called(resolution) : [resolution];
    });
  }

  private meaningOf(expression: Expression, location: Location, wanted: Wanted): Resolution[] {
    if (typeof expression === "string") return this.name(expression, location, wanted);
    const { library } = location.file.rules;
    switch (expression.is) {
      case "typed":
        return this.typed(expression.type, location);
      case "literal":
        return [external(PLAIN_DATA)];
      case "tuple":
        return [
          external(
            TUPLE,
            expression.items.map((item) => this.evaluate(item, location)),
            library,
          ),
        ];
      case "either":
        return anyOf(expression.options, (option) => this.meaningOf(option, location, wanted));
      case "nothing":
      case "unknown":
        return [];
      default:
        return this.step(expression, location, wanted);
    }
  }

  private name(name: string, location: Location, wanted: Wanted): Resolution[] {
    const found = this.lookUp(name, location, wanted);
    if (found) return found;
    // It may be an inherited method, of which nothing is known.
    const mayBeMember = location.file.rules.implicitCalls && wanted !== "callee" && !/^\p{Lu}/u.test(name);
    return mayBeMember ? [] : [external(name)];
  }

  private step(step: Step, location: Location, wanted: Wanted): Resolution[] {
    const { rules } = location.file;
    const isApplied = step.is === "result" || step.is === "parameter";
    const outer = this.meaningOf(step.of, location, isApplied ? "callee" : "value");
    if (step.is === "parameter") return anyOf(this.values(outer), (callee) => this.parameter(callee, step.position));
    if (rules.library?.traits.isClosed && isAssumed(outer)) return outer;
    if (step.is === "element")
      return anyOf(this.values(this.holders(outer, location)), (container) => this.item(container, step.position));
    if (step.is === "result") {
      // Calling the word for the base gives the base, and calling that for the current type a new object of it.
      const isKeyword = typeof step.of === "string" && this.scopes.isKeyword(step.of, location);
      return isKeyword ? outer : anyOf(this.values(outer), (callee) => this.called(callee));
    }
    const [first] = outer;
    // `Outer.this`
    if (first?.is === "named" && rules.implicitSelf && rules.self?.includes(step.name))
      return [instanceOf(first.definition)];
    if (step.is === "entry" && first?.is === "external" && first.name === ARRAY) return elementsOf(first);
    const found = this.member(this.holders(outer, location), step.name) ?? [];
    // Naming a library's method has called it.
    if (rules.implicitCalls && wanted !== "callee" && found[0]?.is === "external") return this.holders(found, location);
    if ((first?.is === "external" || first?.is === "module") && (found.length === 0 || isAssumed(found)))
      return this.inHiddenNamespace([first.name, step.name], location) ?? found;
    return rules.separateMethods ? ofSort(found, wanted === "callee") : found;
  }

  /** What a function takes at a position of its calls. */
  private parameter(callee: Resolution, position: number): Resolution[] {
    if (callee.is === "external")
      return (callee.name === FUNCTION && callee.typeArguments.slice(0, -1)[position]) || [];
    if (callee.is === "instance") {
      const of = (instance: TypeInstance): Resolution[] =>
        this.lookups.step(() => anyOf(this.callables(instance), (target) => this.parameter(target, position)));
      if (callee.type.symbol.kind !== "interface") return of(callee);
      // An interface may have dozens of signatures, so what they take is kept, whatever its type arguments.
      const known = memo(this.parameters, callee.type, () => new Map());
      return this.lookups.remember(known, position, () => of(instanceOf(callee.type)), []);
    }
    if (callee.is !== "named") return [];
    const { definition, receiver, declarer } = callee;
    const { file, symbol } = definition;
    if (isTypeKind(symbol.kind))
      return anyOf(this.members.constructorsOf(definition), (one) => this.parameter(named(one), position));
    const parameter = symbol.parameters?.filter(({ name }) => !file.rules.self?.includes(name))[position];
    if (!parameter) return [];
    const location = { file, at: symbol.end - 1, receiver, declarer };
    if (parameter.declared) return this.typed(parameter.declared, location);
    // A type that is only expected of it is known to the local.
    const local = file.localsAt(parameter.name, location.at).find(({ kind }) => kind === "parameter");
    return local ? this.scopes.locals.valueOf(local, file) : [];
  }

  private memberOf(holder: Resolution, name: string): Resolution[] | undefined {
    if (holder.is === "other") return [];
    if (holder.is === "external") {
      const {
        typeArguments: [records = []],
        library,
      } = holder;
      return holder.name === QUERY ? queryMember(records, name, library, this) : libraryMember(holder, name);
    }
    if (holder.is === "module") return this.modules.member(holder, name);
    if (holder.is === "instance") {
      const found = this.members.of(holder, name, holder);
      const column =
        holder.type.symbol.table && definitionsIn(found).length === 0 ? columnOf(holder.type, name, this) : undefined;
      return column ?? found ?? (name === CALL_SIGNATURE ? undefined : this.indexed(holder, INDEX_SIGNATURE));
    }
    const { definition } = holder;
    const found = modelMember(definition, name, this.members.of(instanceOf(definition), name));
    if (found || !holdsValue(definition)) return found;
    return this.lookups.step(() => {
      const held = this.given(holder);
      return held.length > 0 ? this.member(held, name) : [];
    });
  }

  private called(callee: Resolution): Resolution[] {
    if (callee.is === "external") return returnedBy(callee);
    if (callee.is === "instance") {
      const callables = this.callables(callee);
      // Overloads tend to return one type.
      const meant =
        callee.type.symbol.kind === "interface" && callables.length > 1 ? inferred(callables.slice(0, 1)) : callables;
      return this.lookups.step(() => anyOf(meant, (target) => this.called(target)));
    }
    if (callee.is !== "named") return [];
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

  private item(container: Resolution, position: number | undefined): Resolution[] {
    if (container.is === "instance") {
      const { indexOperator = INDEX_SIGNATURE, indexesPointers } = container.type.file.rules;
      const ofBases = (): Resolution[] => anyOf(this.inherited(container), (base) => this.item(base, position));
      const items = this.indexed(container, indexOperator) ?? this.lookups.step(ofBases);
      return items.length === 0 && indexesPointers ? [container] : items;
    }
    // Type arguments in brackets: `Queue[int]`.
    if (container.is !== "external") return position === undefined ? [container] : [];
    if (position === undefined) return elementsOf(container);
    return container.name === TUPLE ? (container.typeArguments[position] ?? []) : [];
  }

  private indexed(instance: TypeInstance, operator: string): Resolution[] | undefined {
    const found = this.members.of(instance, operator, instance);
    return found?.[0]?.is === "named" ? anyOf(found, (one) => (one.is === "named" ? this.given(one) : [])) : undefined;
  }

  /** What a variable holds or a function returns: as declared, or else as its code shows. */
  private given({ definition, receiver, declarer }: Named): Resolution[] {
    const { file, symbol } = definition;
    const { declared, values = [] } = symbol;
    if (declared) return this.typed(declared, { file, at: symbol.end - 1, receiver, declarer });
    const isSelf = ({ expression }: { expression: Expression }): boolean =>
      typeof expression === "string" && Boolean(file.rules.self?.includes(expression));
    // In `str = str`, the value is an earlier meaning of the name, which is not known.
    const unlessItself = (held: Resolution): Resolution[] =>
      held.is === "named" && held.definition.symbol === symbol && holdsValue(definition) ? [] : [held];
    const find = (): Resolution[] =>
      anyOf(values, ({ expression, at }) => anyOf(this.evaluate(expression, { file, at }), unlessItself));
    const found =
      receiver && values.length > 0 && values.every(isSelf)
        ? [receiver]
        : this.lookups.remember(this.assigned, definition, find, []);
    // Other code may assign to it, or override or decorate it.
    return file.rules.isDynamic && symbol.kind !== "constant" ? inferred(found) : found;
  }
}

/** A variable, or a getter that is written like a method. */
function holdsValue(definition: Definition): boolean {
  const { kind, isGetter = false } = definition.symbol;
  return isDataKind(kind) || isGetter || (kind === "method" && isMarked(definition, "getter"));
}

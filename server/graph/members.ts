import { type FieldFact, isCallableKind, isTypeKind } from "../languages/facts.ts";
import { bareName } from "../languages/names.ts";
import { memo, unique } from "./memo.ts";
import {
  definitionsIn,
  isAssumed,
  type Named,
  named,
  type Resolution,
  type Resolver,
  type TypeInstance,
} from "./resolution.ts";
import type { Definition, SourceFile } from "./sources.ts";

/** Bases that add no members worth the name. */
const EMPTY_BASE = /^(?:\w+\.)?(?:object|Object|ABC|Generic|Protocol)\b/;

interface Declared {
  definitions: Definition[];
  fields: { file: SourceFile; field: FieldFact }[];
}

/** Finds the members of the project's types, wherever they are declared and whatever they are inherited from. */
export class Members {
  private readonly declared = new Map<Definition, Map<string, Declared>>();
  private readonly parts = new Map<Definition, Definition[]>();
  private readonly owners = new Map<Definition, Definition[]>();
  private readonly bases = new Map<Definition, Resolution[]>();
  private readonly fieldValues = new Map<FieldFact, Resolution[]>();

  constructor(private readonly resolver: Resolver) {}

  /** `receiver` is the object as the caller knows it, and `declarer` the same object as one of its bases. */
  of(
    declarer: TypeInstance,
    name: string,
    receiver?: TypeInstance,
    seen = new Set<Definition>(),
  ): Resolution[] | undefined {
    const { type } = declarer;
    if (seen.size === seen.add(type).size) return undefined;
    const { definitions, fields } = this.declaredIn(type, name);
    const own = definitions.map((definition): Named => ({ is: "named", definition, receiver, declarer }));
    const fromBases = (): Resolution[] | undefined => this.ofBases(declarer, name, receiver, seen);
    const { overloads, separateMethods } = type.file.rules;
    if (own.length === 0 && fields.length === 0) return this.embedded(declarer, name) ?? fromBases();
    if (own.length > 0 && !separateMethods) return overloads ? withOverloads(own, fromBases()) : own;
    const held = fields.flatMap(({ file, field }) => this.valueOf(field, file, declarer));
    // The next step, a call or a member, picks between a method and a field of one name.
    if (separateMethods && (own.length > 0 || held.length > 0)) {
      return [...(overloads || own.length === 0 ? withOverloads(own, fromBases()) : own), ...held];
    }
    // An assignment in a subclass may tell less than the declaration in its base.
    return held.length > 0 ? held : (fromBases()?.filter((resolution) => !isAssumed([resolution])) ?? []);
  }

  /** Only what the type declares itself. */
  own(type: Definition, name: string): Definition[] {
    return this.declaredIn(type, name).definitions;
  }

  inherited(instance: TypeInstance): Resolution[] {
    const find = (): Resolution[] =>
      this.writtenBases(instance.type).flatMap(({ base, file, at }) => {
        return EMPTY_BASE.test(base) ? [] : this.resolver.typed(base, { file, at, declarer: instance });
      });
    return instance.typeArguments.length > 0 ? find() : memo(this.bases, instance.type, find, []);
  }

  /** The type, module or object that a symbol is a member of, in all its parts. */
  ownersOf(member: Definition): Definition[] {
    const { file, symbol } = member;
    const find = (): Definition[] => {
      if (!symbol.parent) return [];
      const outer = file.enclosing(member);
      return outer?.symbol.name === symbol.parent
        ? this.partsOf(outer)
        : this.lookUpOwners(symbol.parent, file, symbol.start - 1);
    };
    return memo(this.owners, member, find, []);
  }

  ownersAt(name: string, file: SourceFile, at: number): Definition[] {
    const outer = file.around(at).find(({ symbol }) => symbol.name === name && symbol.kind !== "constructor");
    return outer ? this.partsOf(outer) : this.lookUpOwners(name, file, at);
  }

  /** A type's declarations: partial classes, reopened classes and merged interfaces have several. */
  partsOf(type: Definition): Definition[] {
    return memo(this.parts, type, () => {
      const { file, symbol } = type;
      if (symbol.scope || !(isTypeKind(symbol.kind) || symbol.kind === "module")) return [type];
      const isOpen = file.rules.visibility === "global" || /\bpartial\b/.test(symbol.signature);
      const key = symbol.parent ? `${symbol.parent}.${symbol.name}` : `${symbol.namespace ?? ""}.${symbol.name}`;
      const files = isOpen ? this.resolver.sources.having(symbol.parent ? "member" : "declares", key, file) : [file];
      const namesakes = files.flatMap((other) => other.named(symbol.name));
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
    for (const base of this.inherited(instance)) {
      const found = base.is === "instance" ? this.of(base, name, receiver, seen) : this.resolver.member([base], name);
      if (found) answers.push(found);
    }
    const inProject = answers.filter((answer) => !isAssumed(answer));
    // An alias may stand for a union; of bases, the first wins.
    return instance.type.symbol.kind === "type" && inProject.length > 1
      ? inProject.flat()
      : (inProject[0] ?? answers[0]);
  }

  /** An embedded type is also a field of its own name. */
  private embedded({ type }: TypeInstance, name: string): Resolution[] | undefined {
    const base = type.file.rules.structural && type.symbol.bases?.find((written) => bareName(written) === name);
    return base ? this.resolver.typed(base, { file: type.file, at: type.symbol.start }) : undefined;
  }

  private declaredIn(type: Definition, name: string): Declared {
    const find = (): Declared => {
      const owner = type.symbol.name;
      const elsewhere = type.symbol.scope ? [] : this.resolver.sources.having("member", `${owner}.${name}`, type.file);
      const files = unique([type.file, ...elsewhere]).filter(({ folder, rules }) => {
        return rules.visibility !== "folder" || folder === type.file.folder;
      });
      return {
        definitions: files
          .flatMap((file) => file.named(name))
          .filter((member) => member.symbol.parent === owner && this.ownersOf(member).includes(type)),
        fields: files.flatMap((file) =>
          file.outline.fields
            .filter((field) => field.name === name && field.owner === owner)
            .filter(({ at }) => this.ownersAt(owner, file, at).includes(type))
            .map((field) => ({ file, field })),
        ),
      };
    };
    const byName = memo(this.declared, type, () => new Map());
    return memo(byName, name, find, { definitions: [], fields: [] });
  }

  private writtenBases(type: Definition): { base: string; file: SourceFile; at: number }[] {
    const declared = this.partsOf(type).flatMap(({ file, symbol }) => {
      const target = symbol.kind === "type" && symbol.returnType && !symbol.parameters ? [symbol.returnType] : [];
      // A base is named from outside the type, unless the type mixes in a module of its own.
      const placeOf = (base: string): number =>
        this.own(type, base).some((own) => own.symbol.kind === "module") ? symbol.start : symbol.start - 1;
      return [...(symbol.bases ?? []), ...target].map((base) => ({ base, file, at: placeOf(base) }));
    });
    const { name } = type.symbol;
    const added = this.resolver.sources
      .having("extends", name, type.file)
      .flatMap((file) =>
        file.outline.extensions
          .filter(({ owner, start }) => owner === name && this.ownersAt(name, file, start).includes(type))
          .flatMap(({ bases, start }) => bases.map((base) => ({ base, file, at: start }))),
      );
    return [...declared, ...added];
  }

  private valueOf(field: FieldFact, file: SourceFile, declarer: TypeInstance): Resolution[] {
    const { type, value, at } = field;
    if (type) return this.resolver.typed(type, { file, at, declarer });
    const [method] = file.around(at);
    if (method?.symbol.name === field.name && method.symbol.name !== field.owner && !method.symbol.parent)
      return [named(method)];
    const find = (): Resolution[] => (value ? this.resolver.evaluate(value.expression, { file, at: value.at }) : []);
    return memo(this.fieldValues, field, find, []);
  }
}

function isPartOf({ symbol }: Definition, { symbol: type }: Definition): boolean {
  const isSamePlace = symbol.parent === type.parent && symbol.namespace === type.namespace && !symbol.scope;
  const isType = isTypeKind(symbol.kind) || symbol.kind === "module";
  // A companion object has no type parameters.
  return (
    isSamePlace &&
    isType &&
    (symbol.generics?.length === type.generics?.length || /\bobject\b/.test(symbol.signature + type.signature))
  );
}

/** An inherited method stays in reach unless one with as many parameters hides it. */
function withOverloads(own: Named[], inherited: Resolution[] | undefined): Resolution[] {
  const counts = new Set(own.map(({ definition }) => definition.symbol.parameters?.length));
  const visible = inherited?.filter((resolution) => {
    const symbol = resolution.is === "named" ? resolution.definition.symbol : undefined;
    return symbol && isCallableKind(symbol.kind) && !counts.has(symbol.parameters?.length);
  });
  return [...own, ...(visible ?? [])];
}

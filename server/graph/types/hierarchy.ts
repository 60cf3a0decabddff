import { isCallableKind, isTypeKind } from "../../syntax/facts.ts";
import { bareName } from "../../syntax/names.ts";
import { memo, unique } from "../memo.ts";
import { aliasesOf } from "../names/aliases.ts";
import { instanceOf, type Resolution } from "../resolution.ts";
import type { Definition } from "../sources.ts";
import type { Evaluator } from "./evaluator.ts";
import { hasParametersOf } from "./overloads.ts";

/** Which types inherit from which, and which methods stand in for which. */
export class Hierarchy {
  private readonly ancestry = new Map<Definition, Resolution[]>();
  private readonly requirements = new Map<Definition, Definition[]>();

  constructor(private readonly evaluator: Evaluator) {}

  supertypes(type: Definition): Definition[] {
    const declared = this.declaredSupertypes(type);
    if (!type.file.rules.structural || type.symbol.kind === "interface") return declared;
    const { sources } = this.evaluator;
    const methods = sources
      .beside(type.file)
      .flatMap((file) => file.definitions.filter((member) => this.owns(type, member)));
    const interfaces = unique(methods.flatMap((method) => this.ownersOfNamesakes(method)));
    return unique([...declared, ...interfaces.filter((other) => this.satisfies(type, other))]);
  }

  subtypes(type: Definition): Definition[] {
    const { sources, members } = this.evaluator;
    const parts = members.partsOf(type);
    const names = unique([type.symbol.name, ...aliasesOf(type, this.evaluator).map(({ name }) => name)]);
    const namesBase = ({ symbol }: Definition): boolean =>
      symbol.bases?.some((base) => names.includes(bareName(base))) ?? false;
    const declared = names
      .flatMap((name) => sources.having("inherits", name, type.file))
      .flatMap((file) => [
        ...file.definitions.filter(namesBase),
        ...file.extensions.filter(namesBase).flatMap((extension) => members.extendedBy(extension)),
      ])
      .filter((other) => this.declaredSupertypes(other).some((base) => parts.includes(base)));
    const rarity = ({ symbol, file }: Definition): number => sources.having("defines", symbol.name, file).length;
    const [rarest] = this.required(type).toSorted((a, b) => rarity(a) - rarity(b));
    const implied = (rarest ? this.ownersOfNamesakes(rarest) : []).filter((other) => {
      return other.symbol.kind !== "interface" && this.satisfies(other, type);
    });
    return unique([...declared, ...implied, ...this.literalsFor(type)]);
  }

  /** Object literals that stand where the type is expected. They do not name it, so they are found by its methods. */
  private literalsFor(type: Definition): Definition[] {
    const { file, symbol } = type;
    if (!file.rules.sharedGlobals || symbol.kind === "class") return [];
    const methods = file.definitions.filter((member) => file.enclosing(member) === type);
    const files = unique(
      methods.flatMap((method) => this.evaluator.sources.having("defines", method.symbol.name, file)),
    );
    return files
      .flatMap(({ extensions }) => extensions)
      .filter((literal) => literal.symbol.value && this.declaredSupertypes(literal).includes(type));
  }

  /** The methods that this one overrides or implements. */
  overridden(method: Definition): Definition[] {
    const owners = this.evaluator.members.ownersOf(method);
    if (owners.length === 0) return [];
    const bases = owners.flatMap((owner) => typesIn(this.ancestors(owner)));
    const interfaces = method.file.rules.structural ? this.ownersOfNamesakes(method) : [];
    const satisfied = interfaces.filter((other) => owners.some((owner) => this.satisfies(owner, other)));
    return this.counterparts(method, [...bases, ...satisfied]).filter((base) => this.mayImplement(method, base));
  }

  /** The methods that override or implement this one, at any depth. */
  overrides(method: Definition): Definition[] {
    const descendants = new Set(this.evaluator.members.ownersOf(method));
    if (method.symbol.kind === "constructor") return [];
    for (const type of descendants) for (const subtype of this.subtypes(type)) descendants.add(subtype);
    return this.counterparts(method, [...descendants]).filter((heir) => this.mayImplement(heir, method));
  }

  /** In Rust a method belongs to the one trait that its block names, whatever others its type implements. */
  mayImplement(method: Definition, base: Definition): boolean {
    const { file } = method;
    const body = file.rules.pathSeparator ? file.bodyAround(method) : undefined;
    if (!body) return true;
    const traits = body.symbol.bases?.flatMap((written) =>
      typesIn(this.evaluator.typed(written, { file, at: body.symbol.start })),
    );
    return this.evaluator.members.ownersOf(base).some((owner) => traits?.includes(owner));
  }

  isCalledImplicitly(definition: Definition): boolean {
    const { file, symbol } = definition;
    if (!isCallableKind(symbol.kind)) return false;
    if (symbol.kind === "constructor") {
      // A subtype's constructor calls it, and in C++ a declaration or a conversion.
      const hasHeirs = (): boolean =>
        this.evaluator.members.ownersOf(definition).some((owner) => this.subtypes(owner).length > 0);
      return Boolean(file.rules.overloads) && (file.rules.implicitConstruction || hasHeirs());
    }
    if (file.rules.implicitMethods?.test(symbol.name) || /\b(?:operator fun|implicit def) /.test(symbol.signature))
      return true;
    if (symbol.kind !== "method" || file.rules.structural || /\b(?:private|static) /.test(symbol.signature))
      return false;
    const body = file.rules.pathSeparator ? file.bodyAround(definition) : undefined;
    const bases = body
      ? (body.symbol.bases ?? []).flatMap((base) => this.evaluator.typed(base, { file, at: body.symbol.start }))
      : this.evaluator.members.ownersOf(definition).flatMap((owner) => this.ancestors(owner));
    return bases.some(({ is }) => is === "external");
  }

  /** Whether a value that is known as `declared` may really be of this type. */
  mayStandFor(type: Definition, declared: Resolution): boolean {
    const ancestors = this.ancestors(type);
    if (declared.is === "external")
      return ancestors.some((base) => base.is === "external" && base.name === declared.name);
    if (declared.is !== "instance") return false;
    return typesIn(ancestors).includes(declared.type) || this.satisfies(type, declared.type);
  }

  private declaredSupertypes(type: Definition): Definition[] {
    if (type.symbol.kind === "type" && !type.symbol.bases) return [];
    return unique(typesIn(this.evaluator.inherited(instanceOf(type))));
  }

  ancestors(type: Definition): Resolution[] {
    const find = (): Resolution[] => {
      const bases = this.evaluator.inherited(instanceOf(type));
      return unique([...bases, ...typesIn(bases).flatMap((base) => this.ancestors(base))]);
    };
    return memo(this.ancestry, type, find, []);
  }

  private counterparts(method: Definition, types: Definition[]): Definition[] {
    const { members } = this.evaluator;
    const { name, kind } = method.symbol;
    const owners = members.ownersOf(method);
    const namesakes = types.filter((type) => !owners.includes(type)).flatMap((type) => members.own(type, name));
    return unique(kind === "constructor" ? [] : namesakes).filter(({ symbol }) => {
      if (method.file.rules.separateMethods && isCallableKind(symbol.kind) !== isCallableKind(kind)) return false;
      return (
        !method.file.rules.overloads || hasParametersOf(symbol, method.symbol) || hasParametersOf(method.symbol, symbol)
      );
    });
  }

  /** Whether a type implements an interface by having its methods. */
  private satisfies(type: Definition, contract: Definition): boolean {
    const required = type === contract ? [] : this.required(contract);
    const has = ({ symbol: wanted }: Definition): boolean =>
      this.evaluator.member([instanceOf(type)], wanted.name)?.some((found) => {
        return found.is === "named" && found.definition.symbol.parameters?.length === wanted.parameters?.length;
      }) ?? false;
    return required.length > 0 && required.every(has);
  }

  private required(contract: Definition): Definition[] {
    if (!contract.file.rules.structural || contract.symbol.kind !== "interface") return [];
    return memo(this.requirements, contract, () =>
      [contract, ...typesIn(this.ancestors(contract))].flatMap((type) =>
        type.file.definitions.filter((member) => type.file.enclosing(member) === type),
      ),
    );
  }

  private ownersOfNamesakes({ symbol, file }: Definition): Definition[] {
    const { sources, members } = this.evaluator;
    const namesakes = sources.definitionsOf(symbol.name, file).filter((other) => isCallableKind(other.symbol.kind));
    return unique(namesakes.flatMap((other) => members.ownersOf(other))).filter((owner) =>
      isTypeKind(owner.symbol.kind),
    );
  }

  private owns(type: Definition, member: Definition): boolean {
    return member.symbol.parent === type.symbol.name && this.evaluator.members.ownersOf(member).includes(type);
  }
}

export function typesIn(resolutions: Resolution[]): Definition[] {
  return resolutions.flatMap((resolution) => (resolution.is === "instance" ? [resolution.type] : []));
}

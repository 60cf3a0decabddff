import { hasPrivateModifier, hasStaticModifier } from "../../languages/conventions.ts";
import { isCallableKind, isTypeKind } from "../../syntax/facts.ts";
import { nameOf } from "../../syntax/trees.ts";
import type { Definition } from "../files/source-files.ts";
import type { Answer } from "../lookups.ts";
import { memo, unique } from "../memo.ts";
import { aliasesOf } from "../names/aliases.ts";
import { instanceOf, knownOf, type Resolution } from "../resolution.ts";
import type { Evaluator } from "./evaluator.ts";
import { hasParametersOf } from "./overloads.ts";

/** Which types inherit from which, and which methods stand in for which. */
export class Hierarchy {
  private readonly ancestry = new Map<Definition, Answer<Resolution[]>>();
  private readonly mixins = new Map<Definition, Resolution[]>();
  private readonly requirements = new Map<Definition, Answer<Definition[]>>();

  constructor(private readonly evaluator: Evaluator) {}

  supertypes(type: Definition): Definition[] {
    const declared = this.declaredSupertypes(type);
    if (type.file.rules.implementsBy !== "methods" || type.symbol.kind === "interface") return declared;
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
      symbol.bases?.some((base) => names.includes(nameOf(base) ?? "")) ?? false;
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
    if (!file.rules.isDynamic || symbol.kind === "class") return [];
    const methods = file.definitions.filter((member) => file.enclosing(member) === type);
    const files = unique(
      methods.flatMap((method) => this.evaluator.sources.having("defines", method.symbol.name, file)),
    );
    return files
      .flatMap(({ extensions }) => extensions)
      .filter((literal) => literal.symbol.values && this.declaredSupertypes(literal).includes(type));
  }

  /** The methods that this one overrides or implements. */
  overridden(method: Definition): Definition[] {
    const owners = this.evaluator.members.ownersOf(method);
    if (owners.length === 0) return [];
    const bases = owners.flatMap((owner) => typesIn(this.ancestors(owner)));
    const interfaces = method.file.rules.implementsBy === "methods" ? this.ownersOfNamesakes(method) : [];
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

  /** Where a block implements one interface, its methods belong to no other that the type implements. */
  mayImplement(method: Definition, base: Definition): boolean {
    const { file } = method;
    const body = file.rules.implementsBy === "block" ? file.bodyAround(method) : undefined;
    if (!body) return true;
    const traits = body.symbol.bases?.flatMap((written) =>
      typesIn(this.evaluator.typed(written, { file, at: body.symbol.start })),
    );
    return this.evaluator.members.ownersOf(base).some((owner) => traits?.includes(owner));
  }

  isCalledImplicitly(definition: Definition): boolean {
    const { file, symbol } = definition;
    if (!isCallableKind(symbol.kind)) return false;
    if (file.rules.runsUnnamed?.(symbol) && (symbol.kind !== "constructor" || file.rules.overloads)) return true;
    if (symbol.kind === "constructor") {
      // A subtype's constructor calls it.
      const owners = file.rules.overloads ? this.evaluator.members.ownersOf(definition) : [];
      return owners.some((owner) => this.subtypes(owner).length > 0);
    }
    const isVirtual = symbol.kind === "method" && !hasPrivateModifier(symbol) && !hasStaticModifier(symbol);
    if (!isVirtual || file.rules.implementsBy === "methods") return false;
    const body = file.rules.implementsBy === "block" ? file.bodyAround(definition) : undefined;
    const bases = body
      ? (body.symbol.bases ?? []).flatMap((base) => this.evaluator.typed(base, { file, at: body.symbol.start }))
      : this.evaluator.members
          .ownersOf(definition)
          .flatMap((owner) => [...this.ancestors(owner), ...this.mixedWith(owner)]);
    return bases.some(({ is }) => is === "external");
  }

  /** Whether a value that is known as `declared` may really be of this type. */
  mayStandFor(type: Definition, declared: Resolution): boolean {
    const ancestors = this.ancestors(type);
    if (declared.is === "external")
      return ancestors.some((base) => base.is === "external" && base.name === declared.name);
    if (declared.is !== "instance") return false;
    return typesIn(ancestors).includes(declared.type) || this.satisfies(type, declared.type, true);
  }

  /** Whether some type has both among its bases, so that a member of the one may answer for the other's. */
  isMixedWith(type: Definition, declared: Resolution): boolean {
    if (declared.is !== "instance") return false;
    // A module may be put before the type that takes it in.
    if (type.symbol.kind === "module" && typesIn(this.ancestors(declared.type)).includes(type)) return true;
    return typesIn(this.mixedWith(type)).includes(declared.type);
  }

  /** Where any class can be a mixin: what its subtypes inherit besides. */
  private mixedWith(type: Definition): Resolution[] {
    if (!type.file.rules.isDynamic || type.isExtension) return [];
    return memo(this.mixins, type, () => {
      const own = [type, ...typesIn(this.ancestors(type))];
      const inherited = unique(this.subtypes(type).flatMap((heir) => this.ancestors(heir)));
      return inherited.filter((base) => base.is !== "instance" || !own.includes(base.type));
    });
  }

  private declaredSupertypes(type: Definition): Definition[] {
    if (type.symbol.kind === "type" && !type.symbol.bases) return [];
    return unique(typesIn(this.evaluator.inherited(instanceOf(type))));
  }

  ancestors(type: Definition): Resolution[] {
    const find = (): Resolution[] => {
      const bases = knownOf(this.evaluator.inherited(instanceOf(type)));
      return unique([...bases, ...typesIn(bases).flatMap((base) => this.ancestors(base))]);
    };
    return this.evaluator.lookups.remember(this.ancestry, type, find, []);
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

  /** Whether a type implements an interface by having its methods. A library's type that it embeds may supply any. */
  private satisfies(type: Definition, contract: Definition, trustsLibraries = false): boolean {
    const required = type === contract ? [] : this.required(contract);
    const has = ({ symbol: wanted }: Definition): boolean =>
      this.evaluator.member([instanceOf(type)], wanted.name)?.some((found) => {
        if (found.is === "external") return trustsLibraries;
        return found.is === "named" && found.definition.symbol.parameters?.length === wanted.parameters?.length;
      }) ?? false;
    return required.length > 0 && required.every(has);
  }

  private required(contract: Definition): Definition[] {
    if (contract.file.rules.implementsBy !== "methods" || contract.symbol.kind !== "interface") return [];
    const find = (): Definition[] =>
      [contract, ...typesIn(this.ancestors(contract))].flatMap((type) =>
        type.file.definitions.filter((member) => type.file.enclosing(member) === type),
      );
    return this.evaluator.lookups.remember(this.requirements, contract, find, []);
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

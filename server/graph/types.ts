import { libraryType } from "./library.ts";
import { external, instanceOf, isExternal, type Meaning, type Place, type Resolver } from "./meaning.ts";
import { memo } from "./memo.ts";
import { ARRAY, FUNCTION, parseType, TUPLE, type WrittenType } from "./type-syntax.ts";

const OWN_TYPE = /^(?:this|self|Self|static)$/;

/** Gives written types their meaning. */
export class Types {
  private readonly parsed = new Map<string, WrittenType[]>();

  constructor(private readonly resolver: Resolver) {}

  typed(type: string, place: Place): Meaning[] {
    return this.union(
      memo(this.parsed, type, () => parseType(type)),
      place,
    );
  }

  private union(options: WrittenType[], place: Place): Meaning[] {
    const meanings = options.map((option) => this.one(option, place));
    // Half a union would rule out calls that belong to the other half.
    return meanings.some(({ length }) => length === 0) && isExternal(meanings.flat()) ? [] : meanings.flat();
  }

  private one({ name, typeArguments, isValue }: WrittenType, place: Place): Meaning[] {
    const { resolver } = this;
    if (isValue) return resolver.evaluate(name, place);
    if (name === "ReturnType" && typeArguments[0]?.[0]?.isValue) {
      return resolver.evaluate(`${typeArguments[0][0].name}()`, place);
    }
    if (OWN_TYPE.test(name)) return place.receiver ? [place.receiver] : resolver.selfAt(place);
    const bound = place.declarer?.typeArguments[place.declarer.type.symbol.generics?.indexOf(name) ?? -1];
    if (bound?.length) return bound;

    const given = typeArguments.map((argument) => this.union(argument, place));
    if (name === ARRAY || name === TUPLE || name === FUNCTION) return [external(name, given)];
    const [head = "", ...rest] = name.split(".");
    let found = resolver.lookUp(head, place, "type");
    for (const part of rest) found = found && (resolver.member(found, part) ?? []);
    if (!found || isExternal(found)) return libraryType(name, given);
    return found.flatMap((meaning) => this.valueOf(meaning, given));
  }

  private valueOf(type: Meaning, typeArguments: Meaning[][]): Meaning[] {
    if (type.is === "instance" || type.is === "external") return [type];
    // A variable or a module may stand for a class.
    return this.resolver
      .values([type])
      .flatMap((held) => (held.is === "named" ? [instanceOf(held.definition, typeArguments)] : []));
  }
}

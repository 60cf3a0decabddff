import { argumentsOf, pathOf, resultOf, type Type } from "../../syntax/trees.ts";
import {
  ARRAY,
  anyOf,
  definitionsIn,
  external,
  FUNCTION,
  inferred,
  instanceOf,
  isExternal,
  knownOf,
  type Location,
  type Resolution,
  type Resolver,
  TUPLE,
} from "../resolution.ts";
import { libraryType, returnedBy, TYPE_PARAMETER } from "./library-types.ts";
import { queryOf } from "./models.ts";

/** Gives written types their meaning. */
export class Types {
  constructor(private readonly resolver: Resolver) {}

  typed(type: Type, location: Location): Resolution[] {
    if (typeof type === "string" || type.is === "named") return this.named(pathOf(type), argumentsOf(type), location);
    const { file } = location;
    const composed = (name: string, parts: Type[]): Resolution[] => [
      external(
        name,
        parts.map((part) => this.typed(part, location)),
        file.rules.library,
      ),
    ];
    switch (type.is) {
      case "array":
        return composed(ARRAY, [type.element]);
      case "tuple":
        return composed(TUPLE, type.items);
      case "function":
        return composed(FUNCTION, [...type.parameters, type.result]);
      case "union":
        return anyOf(type.options, (option) => this.typed(option, location));
      case "typeof":
        return this.resolver.evaluate(type.value, location);
      case "query":
        return queryOf(this.typed(type.model, location), file.rules.library);
      case "registered": {
        const inSight = definitionsIn(this.resolver.lookUp(type.name, location, "type"));
        const types = inSight.length > 0 ? inSight : this.resolver.sources.definitionsOf(type.name, file);
        const classes = types.filter(({ symbol }) => symbol.kind === "class" && symbol.bases && !symbol.scope);
        return inferred(classes.map((one) => instanceOf(one)));
      }
      case "anonymous": {
        const body = file.extensionAt(type.at);
        return body ? [instanceOf(body)] : [];
      }
      default:
        return [];
    }
  }

  private named(path: string[], written: Type[], location: Location): Resolution[] {
    const { resolver } = this;
    const { file, receiver, declarer } = location;
    const { library } = file.rules;
    const [head = "", ...rest] = path;
    const name = rest.at(-1) ?? head;
    if (rest.length === 0 && library?.has("own", name)) return receiver ? [receiver] : resolver.selfAt(location);
    if (library?.has("result", name)) return this.resultOf(written[0], location);
    const bound = rest.length === 0 && declarer?.typeArguments[declarer.type.symbol.generics?.indexOf(name) ?? -1];
    if (bound && bound.length > 0) return bound;

    const given = written.map((argument) => this.typed(argument, location));
    let found = resolver.lookUp(head, location, "type");
    for (const part of rest) found = found && (resolver.member(found, part) ?? []);
    if (!found?.length && rest.length > 0) found = resolver.inUndeclared(path.slice(0, -1), name, location) ?? found;
    if (found && !isExternal(knownOf(found))) return anyOf(found, (type) => this.valueOf(type, given));
    return rest.length === 0 && TYPE_PARAMETER.test(name) ? [] : libraryType(name, given, library);
  }

  private resultOf(callable: Type | undefined, location: Location): Resolution[] {
    if (typeof callable === "object" && callable.is === "typeof")
      return this.resolver.evaluate(resultOf(callable.value), location);
    return anyOf(callable ? this.typed(callable, location) : [], (type) =>
      type.is === "external" ? returnedBy(type) : [],
    );
  }

  private valueOf(type: Resolution, typeArguments: Resolution[][]): Resolution[] {
    if (type.is === "instance" || type.is === "external") return [type];
    // A variable or a module may stand for a class.
    return anyOf(this.resolver.values([type]), (held) =>
      held.is === "named" ? [instanceOf(held.definition, typeArguments)] : [],
    );
  }
}

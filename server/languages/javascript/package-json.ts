import { isJsonObject } from "../../platform/json.ts";
import { nearestTo } from "../../platform/nearest.ts";
import type { ProjectFiles } from "../language.ts";

/** TypeScript takes any of Unicode's spaces, such as the no-break ones of an example copied from a web page. */
const STRING_OR_FILLER = /("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|[^\S \t\r\n]/g;
const STRING_OR_LAST_COMMA = /("(?:[^"\\\n]|\\.)*")|,(?=\s*[}\]])/g;

/** Reads an object from JSON with comments and trailing commas, as tsconfig.json allows. Undefined if it is broken. */
export function parseLooseJson(text: string): Record<string, unknown> | undefined {
  try {
    const json = text.replace(STRING_OR_FILLER, "$1").replace(STRING_OR_LAST_COMMA, "$1");
    const value: unknown = JSON.parse(json.trim() || "{}");
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** `@shop/cart/tax` is `./tax` of `@shop/cart`. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

/** The package.json of the project's own package of that name. */
export function manifestNamed(name: string, from: string, project: ProjectFiles): string | undefined {
  return nearestTo(
    from,
    project.endingWith("package.json").filter((file) => project.read(file, parseLooseJson)?.name === name),
  );
}

/** The targets under every condition. Node takes the first that applies, which is the build; another may be the source. */
export function exported(exports: unknown, subpath: string): string[] {
  const hasSubpaths = isJsonObject(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  return mapped(hasSubpaths ? exports : { ".": exports }, subpath);
}

/** Looks a specifier up in a table whose keys may hold one `*`. The longest prefix wins, and then the longest key. */
export function mapped(table: unknown, specifier: string): string[] {
  if (!isJsonObject(table)) return [];
  if (Object.hasOwn(table, specifier)) return stringsIn(table[specifier]);
  const patterns = Object.keys(table).sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length);
  for (const pattern of patterns) {
    const [prefix = "", suffix] = pattern.split("*");
    if (suffix === undefined || !specifier.startsWith(prefix) || !specifier.endsWith(suffix)) continue;
    const middle = specifier.slice(prefix.length, specifier.length - suffix.length);
    return stringsIn(table[pattern]).map((target) => target.replaceAll("*", () => middle));
  }
  return [];
}

export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** The paths in a value, which may have been written for Windows. */
export function pathsIn(value: unknown): string[] {
  return stringsIn(value).map((path) => path.replaceAll("\\", "/"));
}

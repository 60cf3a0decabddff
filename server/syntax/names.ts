import type { ImportFact } from "./facts.ts";

/** `Cart` for `*Cart[T]`, `shop::Cart<T>` and `&mut Cart`. */
export function bareName(type: string): string {
  const names = type.replace(/(?<=[\p{L}\p{N}\p{M}_])[<[(].*/u, "").match(/[\p{L}\p{N}\p{M}_$]+/gu);
  return names?.at(-1) ?? type;
}

/** What a module and its file have in common: `cart` for `../cart.js`, `src/cart.ts` and `shop.cart`; `` for `..`. */
export function moduleStem(moduleOrPath: string): string {
  const bare = moduleOrPath.replace(/(?:\.d)?\.(?:[cm]?[jt]sx?|pyi?|lua|zig|rb|sh|h|hpp)$|\/$/, "");
  return bare.split(/[./\\:]/).at(-1) ?? "";
}

/** Reads `shop.tax.Rate` as the member `Rate` of `shop.tax`. An import that already names its member stays as it is. */
export function lastSegmentAsMember(written: ImportFact): ImportFact[] {
  const segments = written.module.split(/[.\\]/).filter(Boolean);
  const name = written.name ?? segments.pop() ?? null;
  return [{ ...written, module: segments.join("."), name, alias: written.alias ?? (name === "*" ? null : name) }];
}

/** Whether a function called `test_…` is a test, by its file's name or its class's. Elsewhere, `test_client` is only a name. */
export function holdsTests(path: string, owner: string | null): boolean {
  return /(?:^|[/_.-])(?:test|spec)s?(?:[/_.-]|$)/i.test(path) || /^Test|Test(?:s|Case)?$/.test(owner ?? "");
}

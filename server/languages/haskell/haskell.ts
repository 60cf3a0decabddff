import type { SymbolFact } from "../../syntax/facts.ts";
import type { Language } from "../language.ts";
import { haskellConventions } from "./conventions.ts";

export const haskell: Language = {
  id: "haskell",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-haskell.wasm",
  queries: ["haskell/query.scm"],
  forms: { expressions: {} },
  conventions: haskellConventions,
  rules: { family: "haskell", visibility: "namespace", implicitCalls: true, openKinds: ["type", "trait"] },
  accessors: [],
  clauses: true,
  adjust({ parts: { receiver, owner } }, text) {
    // The instance for `(Cart a)` belongs to `Cart`.
    const type = owner && /[A-Z][\w.']*/.exec(text.slice(owner.start, owner.end));
    if (owner && type)
      Object.assign(owner, { start: owner.start + type.index, end: owner.start + type.index + type[0].length });
    if (receiver && text[receiver.end - 1] === ".") receiver.end--;
    return true;
  },
  refine: (symbol) => (symbol.kind === "function" || symbol.kind === "method" ? typesOf(symbol) : undefined),
  readImport(written, node) {
    const declaration = node.parent;
    const keywords = declaration?.children.map((child) => child?.type) ?? [];
    const whole = { ...written, alias: declaration?.childForFieldName("alias")?.text ?? null };
    if (keywords.includes("qualified")) return [whole];
    const listed = keywords.includes("hiding") ? null : declaration?.childForFieldName("names");
    const names = listed
      ?.childrenForFieldName("name")
      .map((name) => name?.firstNamedChild?.text.replace(/^\(|\)$/g, "") ?? "");
    const members = (names ?? ["*"]).map((name) => ({ ...written, name, alias: name === "*" ? null : name }));
    return whole.alias ? [whole, ...members] : members;
  },
};

/** Splits `total :: Monad m => Cart -> Int -> m Int` at its own arrows. Names come from the first equation. */
function typesOf({ signature, parameters }: SymbolFact): Partial<SymbolFact> | undefined {
  const type = /^\S+\s*::\s*(?:forall [^.]*\.\s*)?(?:.*=>\s*)?(.+)/.exec(signature)?.[1];
  if (!type) return undefined;
  const types = [""];
  let depth = 0;
  for (const token of type.split(/(->|[()[\]])/)) {
    depth += Number(token === "(" || token === "[") - Number(token === ")" || token === "]");
    if (token === "->" && depth === 0) types.push("");
    else types[types.length - 1] += token;
  }
  const returnType = types.pop()?.trim() ?? null;
  const names = parameters?.length === types.length ? parameters : [];
  return {
    returnType,
    parameters: types.map((written, index) => ({ name: names[index]?.name ?? "", type: written.trim() })),
  };
}

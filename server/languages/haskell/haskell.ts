import type { SymbolFact } from "../../syntax/facts.ts";
import type { Language } from "../../syntax/language.ts";

const NAME = "name: [(variable) @name (prefix_id (operator) @name)]";
const nameAs = (role: string): string =>
  `[(variable) @${role} (qualified module: (_) @receiver id: (variable) @${role})]`;

export const haskell: Language = {
  id: "haskell",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-haskell.wasm",
  query: `
(header module: (_) @name) @namespace
(import module: (_) @import)

(signature ${NAME}) @definition.function
(function ${NAME} patterns: (_) @parameters . (match) @body) @definition.function
(function . (infix operator: [(operator) @name (infix_id (variable) @name)]) . (match) @body) @definition.function
(local_binds (bind ${NAME}) @definition.variable)
(bind ${NAME} . (match) @body) @definition.function
(data_type name: (_) @name constructors: (_)? @body) @definition.type
(newtype name: (_) @name) @definition.type
(type_synomym name: (_) @name type: (_) @type) @definition.type
(type_family name: (_) @name) @definition.type
(class name: (_) @name declarations: (_)? @body) @definition.trait
(data_constructor constructor: (prefix name: (_) @name)) @definition.constructor
(data_constructor constructor: (record name: (_) @name @definition.constructor))
(gadt_constructor name: (_) @name) @definition.constructor
(field name: (field_name) @name type: (_) @type) @definition.property
(instance patterns: (_) @owner) @extension
(instance name: (_) @base)

(lambda) @lambda
(alternative) @scope
(patterns (_) @parameter)
(function . (infix (variable) @local))
(patterns (_ (variable) @local))
(patterns (parens (apply argument: (variable) @local)))
(alternative pattern: [(variable) @local (_ (variable) @local)])
(bind pattern: [(variable) @local (_ (variable) @local)])

(apply function: ${nameAs("call")})
(infix_id ${nameAs("call")})
(infix operator: (operator) @call)
(apply function: (constructor) @new)
(qualified module: (_) @receiver id: (name) @use)
(name) @use
(qualified module: (_) @receiver id: [(variable) (constructor)] @read)
(variable) @read
[(exports) (import_list)] @opaque
(signature type: (_) @opaque)
(field type: (_) @opaque)
(prefix field: (_) @opaque)
(type_params) @opaque
(instance patterns: (_) @opaque)
(context) @opaque
(type_synomym type: (_) @opaque)

[(comment) (haddock)] @comment
[(string) (char) (quasiquote_body)] @string
`,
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

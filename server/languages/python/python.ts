import type { Language } from "../../syntax/language.ts";
import { holdsTests } from "../../syntax/names.ts";
import { pythonModuleFiles } from "./modules.ts";

const namesAs = (role: string): string =>
  `(identifier) @${role} (attribute object: (_) @receiver attribute: (_) @${role})`;
const nameAs = (role: string): string => `[${namesAs(role)}]`;
const SPLAT = "(list_splat_pattern (identifier) @parameter) (dictionary_splat_pattern (identifier) @parameter)";
const LOOP_TARGETS =
  "left: [(identifier) @local (pattern_list (identifier) @local) @targets (tuple_pattern (identifier) @local) @targets]";
const INJECTED = "parameters: (parameters [(identifier) @injected (typed_parameter . (identifier) @injected)])";
const DOCSTRING = "body: (block . (expression_statement (string) @doc))";

export const python: Language = {
  id: "python",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-python.wasm",
  query: `
(import_statement name: [(dotted_name) @import (aliased_import name: (_) @import alias: (_) @alias)])
(import_from_statement module_name: (_) @import name: [(dotted_name) @name (aliased_import name: (_) @name alias: (_) @alias)])
(import_from_statement module_name: (_) @import (wildcard_import) @name)

(function_definition name: (_) @name parameters: (_) @parameters return_type: (_)? @type body: (_) @body) @definition.function
(function_definition name: (_) @name ${DOCSTRING}) @definition.function
(class_definition name: (_) @name body: (_) @body) @definition.class
(class_definition name: (_) @name ${DOCSTRING}) @definition.class
(type_alias_statement . (type [(identifier) @name (generic_type . (identifier) @name)]) (type) @type) @definition.type
(assignment left: (identifier) @name type: (_)? @type right: (_)? @value) @definition.variable
(decorator) @decorator
(class_definition superclasses: (argument_list [(identifier) (attribute) (subscript)] @base))

(lambda) @lambda
[(list_comprehension) (set_comprehension) (dictionary_comprehension) (generator_expression)] @scope
(parameters [(identifier) @parameter ${SPLAT}])
(lambda_parameters [(identifier) @parameter ${SPLAT}])
(typed_parameter . [(identifier) @parameter ${SPLAT}] type: (_) @type)
(default_parameter name: (_) @parameter value: (_) @value)
(typed_default_parameter name: (_) @parameter type: (_) @type)
(assignment left: [(pattern_list (identifier) @local) (tuple_pattern (identifier) @local)] @targets right: (_) @value)
(for_statement ${LOOP_TARGETS} right: (_) @element)
(for_in_clause ${LOOP_TARGETS} right: (_) @element)
(named_expression name: (_) @local value: (_) @value)
(with_item value: (as_pattern . (_) @value alias: (as_pattern_target (identifier) @local) (#set! member "__enter__()")))
(except_clause (as_pattern . (_) @type alias: (as_pattern_target (identifier) @local)))
(assignment left: (attribute object: (identifier) @receiver attribute: (_) @field) type: (_)? @type right: (_)? @value
  (#any-of? @receiver "self" "cls"))
(assignment left: (pattern_list (attribute object: (identifier) @receiver attribute: (_) @field)) @targets right: (_) @value
  (#eq? @receiver "self"))
[(global_statement (identifier) @nonlocal) (nonlocal_statement (identifier) @nonlocal)]
(return_statement (_) @return)
([(dictionary) (dictionary_comprehension) (set) (set_comprehension)] @typed (#set! type "dict"))

(call function: ${nameAs("call")})
(decorator ${nameAs("call")})
(class_definition superclasses: (argument_list [${namesAs("use")} (subscript value: ${nameAs("use")})]))
(type [${namesAs("use")} (binary_operator ${nameAs("use")}) (generic_type (identifier) @use)])
(except_clause [${namesAs("use")} (as_pattern . ${nameAs("use")}) (tuple ${nameAs("use")})])
(function_definition name: (_) @_test ${INJECTED} (#match? @_test "^test"))
(decorated_definition (decorator) @_fixture definition: (function_definition ${INJECTED}) (#match? @_fixture "fixture"))
(raise_statement ${nameAs("use")})

(comment) @comment
(string) @string
(interpolation) @code
`,
  rules: {
    family: "python",
    visibility: "file",
    self: ["self", "cls"],
    super: ["super"],
    transitiveImports: true,
    submodules: ".",
    constructors: ["__init__"],
    classScope: true,
    duckTyped: true,
    injectorFile: "conftest.py",
    callOperator: "__call__",
    indexOperator: "__getitem__",
    implicitMethods: /^__\w+__$/,
    moduleFiles: pythonModuleFiles,
  },
  labelSign: "=",
  refine({ kind, name, parent, scope }, { decorators, path }) {
    if (kind === "variable" && /^[A-Z][A-Z\d_]+$/.test(name)) return { kind: "constant" };
    if (kind === "method" && /property\b|\.(?:setter|deleter)\b/.test(decorators)) return { kind: "property" };
    const isFunction = (kind === "function" || kind === "method") && holdsTests(path, parent);
    return isFunction && !scope && /^test(?![a-z])/.test(name) && !/fixture/.test(decorators)
      ? { isTest: true }
      : undefined;
  },
  // `import a.b` binds `a`.
  readImport(written, node) {
    if (written.name !== null)
      return [{ ...written, ...(node.parent?.parent?.type === "block" && { isConditional: true }) }];
    if (written.alias !== null) return [written];
    const [root = ""] = written.module.split(".");
    const bound = { ...written, module: root, alias: root };
    return root === written.module ? [bound] : [bound, written];
  },
};

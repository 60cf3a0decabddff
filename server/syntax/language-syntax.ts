import type { Node } from "web-tree-sitter";
import type { Capture } from "./captures.ts";
import type { CodeFacts, ImportFact, SymbolFact } from "./facts.ts";
import type { Forms } from "./forms.ts";

/**
 * How a language is read: a grammar, a tree-sitter query that finds its definitions and names, and the forms of its expressions.
 *
 * Every word of the code that no pattern captures is taken for a name that is read or written, so patterns need only
 * say what else a word is. Each pattern of the query has a capture that names its role, and may have parts (those in brackets are optional):
 *
 * | Role | Captures | Parts |
 * |---|---|---|
 * | `@definition.<kind>` | the whole definition | `@name [@parameters @type @body @owner @value @doc]` |
 * | `@wrapper` | a statement that adds keywords to one definition (`export`, `template<>`) | |
 * | `@decorator` | an attribute or annotation, before or at the start of a definition | |
 * | `@namespace` | its declaration; without `@body` it lasts until the next one | `@name [@body]` |
 * | `@extension` | a block that adds members to a type (`impl`, `extension`) | `@owner` |
 * | `@anonymous` | a class or type with no name | `[@type]` (a base) |
 * | `@object` | a literal whose keys are its members, unless something states its type and it is no `@map` | |
 * | `@key`, `@index` (see `REFERENCE_KINDS`) | a name in a literal | `@owner` (the literal) `[@value]` |
 * | `@base` | a type that the enclosing type or extension inherits from | |
 * | `@test` | a test that is no function (`it("adds", ...)`) | `@name` |
 * | `@lambda`, `@scope` | an anonymous function; a block that limits its variables | |
 * | `@parameter`, `@local`, `@field` | the name | `[@type @value @element @targets @member @alias]` |
 * | `@optional`, `@rest` | what holds a parameter that may be left out, or that takes all further arguments | |
 * | `@assigned` | a name that is given another value, and is declared elsewhere | `@value [@targets]` |
 * | `@replaces` | an assigned name, whose earlier values are gone for the rest of a block | `@body` (the block) |
 * | `@loop` | code in which an assignment reaches the lines above it | |
 * | `@pattern` | braces whose `@member`s are taken from a value | `[@type @value @element @member]` |
 * | `@wrapped` | the name of a local that holds a function through a wrapper | `@value` |
 * | `@nonlocal` | a name whose assignments in this function declare nothing | |
 * | `@generic` | the name of a type parameter | `[@type @body]` (its bound; its definition, if that follows) |
 * | `@return` | a returned expression | |
 * | `@typed` | an expression that states its type: a cast, `new T()`, `T{}` | `@type` |
 * | `@call`, `@new`, `@use` (of a type), `@read`, `@write`, `@function`, `@label`, `@attribute`, `@case`, `@injected` (see `REFERENCE_KINDS`) | the name | `[@receiver @arguments]` |
 * | `@spread` | an argument or entry that stands for many | |
 * | `@increment` | `++total` | |
 * | `@same` | a call that hands back its argument | `@value` |
 * | `@import`, `@reexport` | the module | `[@name @alias]` |
 * | `@export` | what is exported under another name | `@alias` |
 * | `@opaque` | code whose words are no names, such as Ruby's `:symbol` | |
 * | `@comment`, `@string`, `@code` (an interpolation) | the whole node | |
 *
 * - `(#set! name "default")` gives a part a fixed text. `(#set! name "*")` makes an import take every member.
 * - `(#set! receiver)` makes a receiver unknown, `(#set! trailing)` says that more arguments follow the list, and
 *   `(#set! through "open")` gives a local what that method of its value returns.
 * - A `@field` with a `@receiver` is only assigned, not declared. `(#set! kind "constant")` makes one a constant.
 * - Where patterns capture the same name, the earliest decides its role, and later ones of that role add missing parts.
 * - A `function` in a type, or with an `@owner`, becomes a method. A `variable` or `constant` in a function becomes a
 *   local, and a `variable` in a type a field, so one pattern serves all three.
 * - A signature ends where `@body` starts. `@type` is the return type, the declared type, or an alias's target.
 * - `@element` is a collection that the name runs through; `@targets` the list in `a, b = f()`; `@member` the key in
 *   `{ key: name } = value`. A `@parameter` that captures its own `@type` has no name.
 * - A part that is captured twice spans both nodes. Tree-sitter mismatches `[[a b] c]`: keep alternatives flat.
 * - `@assigned`, `@replaces` and `@loop` matter only where the language `isDynamic`.
 * - Captures that start with `_` are free for predicates.
 */
export interface LanguageSyntax {
  /** What `detectLanguage` returns. */
  id: string;
  /** The module specifier of the grammar's `.wasm` file. */
  grammar: string;
  /** The files that make up its query, by their paths from `server/languages`. */
  queries: string[];
  forms: Forms;
  rules: ScopingRules;
  /** What stands between a value and its member. By default a dot. */
  accessors?: readonly string[];
  /** A word without quotes is a string, as in a shell. */
  bareStrings?: boolean;
  /** The code of a file that is markup, at the same offsets. It is read in place of the text, whose other words are mentions. */
  codeIn?(text: string): string;
  /** Blanks out what the grammar cannot parse. Every offset and line break must stay where it is. */
  prepare?(text: string): string;
  /** Adds what the file defines by being there, as a component does. `namespace` is the one that its place gives it. */
  addImplied?(facts: CodeFacts, text: string, path: string, namespace: string | undefined): void;
  /** Adjusts a capture in place, for shapes that a pattern cannot express. Returns false to drop it. */
  adjust?(capture: Capture, text: string): boolean;
  /** Definitions of one name that follow each other are clauses of one function. */
  clauses?: boolean;
  /** Has the last word on a symbol. `decorators` holds the text of those that it has. */
  refine?(symbol: SymbolFact, context: { decorators: string; path: string }): Partial<SymbolFact> | undefined;
  /** The methods that a compiler adds for a field. `decorators` holds the text of the field's and its type's. */
  accessorsOf?(field: SymbolFact, decorators: string): Partial<SymbolFact>[];
  /** Turns a doc comment, already without its comment markers, into plain text. */
  cleanDoc?(doc: string): string;
  /** Replaces the default reading of an `@import`, for forms that a pattern cannot take apart. */
  readImport?(written: ImportFact, node: Node): ImportFact[];
}

/** The rules for names that already matter while a file is read. */
export interface ScopingRules {
  /** Where a top-level name can be used without an import. */
  visibility: "file" | "folder" | "namespace" | "global";
  /** Nothing checks types as the program runs: a variable holds whatever it is assigned, and any object with the right members will do. */
  isDynamic?: boolean;
  /** Naming a method calls it, with no parentheses. */
  implicitCalls?: boolean;
  /** Functions of one name are told apart by their parameters. */
  overloads?: boolean;
  /** Methods of these names are constructors. A method named like its type always is, where there are overloads. */
  constructors?: readonly string[];
}

import type { Node } from "web-tree-sitter";
import type { SymbolKind } from "../protocol/symbols.ts";
import type { Capture } from "./captures.ts";
import type { CodeFacts, ImportFact, SymbolFact } from "./facts.ts";

/**
 * A language is a grammar, one tree-sitter query and a few traits. It loads nothing by itself.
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
 * | `@object` | a literal whose keys are its members, unless something states its type | |
 * | `@base` | a type that the enclosing type or extension inherits from | |
 * | `@test` | a test that is no function (`it("adds", ...)`) | `@name` |
 * | `@lambda`, `@scope` | an anonymous function; a block that limits its variables | |
 * | `@parameter`, `@local`, `@field` | the name | `[@type @value @element @targets @member]` |
 * | `@pattern` | braces whose `@member`s are taken from a value | `[@type @value @element @member]` |
 * | `@wrapped` | the name of a local that holds a function through a wrapper | `@value` |
 * | `@nonlocal` | a name whose assignments in this function declare nothing | |
 * | `@generic` | the name of a type parameter | `[@type @body]` (its bound; its definition, if that follows) |
 * | `@return` | a returned expression | |
 * | `@typed` | an expression that states its type: a cast, `new T()`, `T{}` | `@type` |
 * | `@call`, `@new`, `@use` (of a type), `@read`, `@write`, `@function`, `@label`, `@case`, `@injected` (see `REFERENCE_KINDS`) | the name | `[@receiver @arguments]` |
 * | `@import`, `@reexport` | the module | `[@name @alias]` |
 * | `@export` | what is exported under another name | `@alias` |
 * | `@opaque` | code whose words are no names, such as Ruby's `:symbol` | |
 * | `@comment`, `@string`, `@code` (an interpolation) | the whole node | |
 *
 * - `(#set! name "default")` gives a part a fixed text. `(#set! name "*")` makes an import take every member.
 * - A `@field` with a `@receiver` is only assigned, not declared. `(#set! kind "constant")` makes one a constant.
 * - Where patterns capture the same name, the earliest decides its role, and later ones of that role add missing parts.
 * - A `function` in a type, or with an `@owner`, becomes a method. A `variable` or `constant` in a function becomes a
 *   local, and a `variable` in a type a field, so one pattern serves all three.
 * - A signature ends where `@body` starts. `@type` is the return type, the declared type, or an alias's target.
 * - `@element` is a collection that the name runs through; `@targets` the list in `a, b = f()`; `@member` the key in
 *   `{ key: name } = value`. A `@parameter` that captures its own `@type` has no name.
 * - A part that is captured twice spans both nodes. Tree-sitter mismatches `[[a b] c]`: keep alternatives flat.
 * - Capture `@arguments` only where functions are overloaded. Captures that start with `_` are free for predicates.
 */
export interface Language {
  /** What `detectLanguage` returns. */
  id: string;
  /** The module specifier of the grammar's `.wasm` file. */
  grammar: string;
  query: string;
  rules: NameRules;
  /** What stands between a value and its member. By default a dot. */
  accessors?: readonly string[];
  /** What follows a key in braces (`Cart{Total: 1}`), and the label of an argument (`Cart(total=1)`). */
  keySign?: ":" | "=";
  labelSign?: ":" | "=";
  /** A word without quotes is a string, as in a shell. */
  bareStrings?: boolean;
  /** The code of a file that is markup, at the same offsets. It is read in place of the text, whose other words are mentions. */
  codeIn?(text: string): string;
  /** Blanks out what the grammar cannot parse. Every offset and line break must stay where it is. */
  prepare?(text: string): string;
  /** Adds what the file defines by being there, as a component does. */
  addImplied?(facts: CodeFacts, text: string, path: string): void;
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

/** How names find their definitions. The resolver in `server/graph/` names no language, and knows only these. */
export interface NameRules {
  /** Languages of one family can call each other, as Java and Kotlin do. */
  family: string;
  /** Where a top-level name can be used without an import. */
  visibility: "file" | "folder" | "namespace" | "global";
  /** The words for the current object or type, and for its base. */
  self?: readonly string[];
  super?: readonly string[];
  /** A bare `run()` inside a type may mean `this.run()`. */
  implicitSelf?: boolean;
  /** The statements of a class's body, though not its methods, see its members by their bare names. */
  classScope?: boolean;
  /** The labels of a call's arguments are the keys of its first, as the attributes of a JSX element are. */
  labelsAreKeys?: boolean;
  /** The file whose functions may be injected anywhere in or below its folder. */
  injectorFile?: string;
  /** Declaring or converting a value may construct it. */
  implicitConstruction?: boolean;
  /** A variable of unknown type is of the one type that has all the members which are used on it. */
  duckTyped?: boolean;
  /** What these files `declare` is seen everywhere. */
  ambientFiles?: RegExp;
  /** The members that answer when an object is called, and when it is indexed. */
  callOperator?: string;
  indexOperator?: string;
  /** A value of any type may be a pointer or an array, whose elements have that type. */
  indexesPointers?: boolean;
  /** The function that runs when its file is loaded. */
  loadFunction?: string;
  /** The methods that the language or its library runs without naming them. */
  implicitMethods?: RegExp;
  /** A method and a variable may share a name. */
  separateMethods?: boolean;
  /** Naming a method calls it, with no parentheses. */
  implicitCalls?: boolean;
  /** Functions of one name are told apart by their parameters. */
  overloads?: boolean;
  /** A type implements an interface by having its methods. */
  structural?: boolean;
  /** What a file imports can be imported from it in turn, as in Python, or through a C header. */
  transitiveImports?: boolean;
  /** What joins a package to a module in it, where importing the one gives access to the other. */
  submodules?: string;
  /** The same, where such paths need no import and start from the file's own module, as in Rust. */
  pathSeparator?: string;
  /** Whether a symbol is kept to its own folder, where names are shared by folder, or else to its own file. */
  isPrivate?(symbol: SymbolFact, path: string): boolean;
  /** The kinds of types whose members are named as if they stood outside, like the constants of a C enum. */
  openKinds?: readonly SymbolKind[];
  /** Whether a macro may have put a file's definitions in a namespace, given its text. It must be one lasting function. */
  hidesNamespace?(text: string): boolean;
  /** What a library returns is none of the project's types, unless it is cast to one. */
  closedLibraries?: boolean;
  /** Files that import nothing share their top-level names, as scripts in a page do. */
  sharedGlobals?: boolean;
  /** Whether a function's first parameter is written before the dot, as in an extension method of C#. */
  takesReceiver?(symbol: SymbolFact): boolean;
  /** Names by which a file may be imported that its path does not show, such as its package's. */
  moduleAliases?(path: string, project: ProjectFiles): string[];
  /** What keeps a file's imports from being followed, such as a broken configuration. */
  moduleWarnings?(importer: string, project: ProjectFiles): string[];
  /** Methods of these names are constructors. A method named like its type always is, where there are overloads. */
  constructors?: readonly string[];
  /**
   * The project's files that make up a module; none if it is someone else's.
   * Where this is absent or finds nothing, the module is looked up as a namespace or a qualified name.
   */
  moduleFiles?(module: string, importer: string, project: ProjectFiles): string[];
}

/** The indexed files, by POSIX path from the project root. The root folder is `.`. */
export interface ProjectFiles {
  has(path: string): boolean;
  /** The files directly in a folder. */
  inFolder(folder: string): string[];
  /** The files whose path ends in these whole segments, such as `go.mod` or `sys/types.h`. */
  endingWith(suffix: string): string[];
  /** What `parse` makes of a file's text, kept until the file changes. `parse` must be one lasting function. */
  read<Parsed>(path: string, parse: (text: string) => Parsed): Parsed | undefined;
  /** The same for a configuration that need not be indexed. One that is not is read again only after the index changes. */
  readUnindexed<Parsed>(path: string, parse: (text: string) => Parsed): Parsed | undefined;
}

import type { SymbolKind } from "../protocol/symbols.ts";
import type { ReferenceFact } from "./facts.ts";

/**
 * How a language of declarations is read with no grammar. All patterns but `tokens` and `interpolation` see the text with its
 * comments and strings blanked out. A word that no pattern accounts for is a mention.
 */
export interface PatternSyntax {
  /** What `detectLanguage` returns. */
  id: string;
  /** Its groups are `comment`, `string`, and the brackets `open` and `close`. A match with none of them is passed over. */
  tokens: RegExp;
  /** Code inside a string. */
  interpolation?: RegExp;
  /** Its group is the namespace of the whole file. */
  namespace?: RegExp;
  /** These are found at any depth. */
  definitions: DefinitionPattern[];
  /** Where several match one word, the earliest decides. */
  references: ReferencePattern[];
  /** What brings an owner's members into a statement, which lasts to a semicolon. Its groups are `name` and `alias`. */
  statementOwners?: RegExp;
}

export interface DefinitionPattern {
  /** Without one it is no symbol, and only adds members to its `owner`. */
  kind?: SymbolKind;
  /** Its groups are `name`, `owner`, `type` and `parameters`. It has the flag `d`, and `g` or, for a member, `y`. */
  header: RegExp;
  /** An owner that is not written. If the header has one too, this comes before it, with a dot. */
  owner?: string;
  /** The characters that end it, outside its brackets. If a closing bracket is among them, it ends with that. */
  endsAt: string;
  /** They follow the header, one after another, up to a closing bracket. What is none of them ends as the first would. */
  members?: DefinitionPattern[];
  /** See `CodeFacts.minorSymbols`. */
  isMinor?: boolean;
  isBodiless?: boolean;
}

export interface ReferencePattern {
  /** Without one, the words are left as mentions. */
  kind?: ReferenceFact["kind"];
  /** Each word of its group `name` is a reference, to a member of its group `owner` if it has that. */
  pattern: RegExp;
  /** What the name is otherwise a member of: the definition around it, one of the `statementOwners`, or anything. */
  memberOf?: "enclosing" | "statement" | "unknown";
}

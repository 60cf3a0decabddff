// What languages, frameworks and tools use without any line of the project naming it, and what a project offers to others.

import { posix } from "node:path";
import { foldersAbove } from "../platform/nearest.ts";
import { isCallableKind, isDataKind, isTypeKind, type SymbolFact } from "../syntax/facts.ts";

export interface Declaration {
  path: string;
  language: string | null;
  symbol: SymbolFact;
  /** The definition that holds it. */
  owner: SymbolFact | undefined;
  /** From its doc comment and decorators to the end of its first line, without comments. */
  head: string;
}

/** Files whose definitions a tool finds by their place, or that only describe other code. */
const CONVENTIONAL_FILE = new RegExp(
  [
    String.raw`(?:^|/)(?:settings(?:/\w+)?|conf|conftest|setup|manage|urls|wsgi|asgi|apps|admin|noxfile|fabfile|gunicorn[\w.]*)\.py$`,
    "(?:^|/)(?:migrations?|migrate|alembic|management/commands|templatetags)/",
    String.raw`(?:^|/)app/(?:controllers|mailers|jobs|channels|policies)/.*\.rb$`,
    String.raw`(?:^|/)(?:pages/.*|app/(?:.*/)?(?:page|layout|route|loading|error|not-found|template|sitemap|robots)|middleware|\+\w+(?:\.server)?)\.[jt]sx?$`,
    String.raw`\.(?:config|stories|d)\.[cm]?[jt]sx?$|\.pyi$|(?:^|/)build\.(?:rs|zig)$`,
  ].join("|"),
);
const SPECIAL_NAME =
  /^(?:[mM]ain|init|_|__\w+__|default|serialVersionUID|(?:read|write)(?:Object|Resolve|Replace)|TestMain|LLVMFuzzer\w+)$|^operator\b|^~|^\W/;
/** Any other decorator may register what it stands on. */
const INERT_DECORATOR =
  /^(?:staticmethod|classmethod|property|cached_property|lru_cache|cache|dataclass|contextmanager|functools|typing|final|Deprecated|SuppressWarnings|SafeVarargs|Nullable|NonNull|Obsolete|MethodImpl|inline|derive|allow|doc|must_use|cold)$/;
const DECORATOR = /(?:^|\s)(?:@|#\[|(?<=^\s*)\[)([A-Za-z_]\w*)/gm;

export function isUsedImplicitly({ path, language, symbol, owner, head }: Declaration): boolean {
  const { name, kind, signature } = symbol;
  if (CONVENTIONAL_FILE.test(path) || SPECIAL_NAME.test(name) || kind === "constructor" || kind === "module")
    return true;
  if ([...head.matchAll(DECORATOR)].some(([, decorator = ""]) => !INERT_DECORATOR.test(decorator))) return true;
  if (/\b(?:override|export default|extern|native|virtual|__attribute__)\b/.test(head)) return true;
  // A shell's variables are read by the programs that it starts.
  if (owner?.signature.startsWith("declare ") || (language === "bash" && isDataKind(kind))) return true;
  // A framework reads a nested `Meta`, and may find subclasses of its own types by itself.
  if (isTypeKind(kind)) return owner !== undefined && language === "python";
  if (isCallableKind(kind)) return kind === "macro" && language !== "rust";
  if (!isDataKind(kind)) return false;
  // An enum's members are counted and iterated over; a record's are serialised, compared and filled by position.
  if (owner) return !/\bprivate\b|^#/.test(signature) || !isTypeKind(owner.kind) || owner.kind === "enum";
  // In a Go group, later constants repeat this one's expression.
  return language === "go" && (/\biota\b/.test(head) || !head.includes("="));
}

/** Whether the project may offer this to code that it does not hold. `textOf` gives null for a file that is not there. */
export function isOffered(declaration: Declaration, textOf: (path: string) => string | null): boolean {
  const { path, language, symbol, owner, head } = declaration;
  const nearest = (...names: string[]): string | undefined =>
    foldersAbove(path).flatMap((folder) => names.flatMap((name) => textOf(posix.join(folder, name)) ?? []))[0];
  switch (language) {
    case "go":
      // An exported method may be what a library's interface asks for, even in a program.
      return (
        symbol.kind === "method" || !(/(?:^|\/)internal\//.test(path) || /^package main\b/m.test(textOf(path) ?? ""))
      );
    case "rust":
      return (
        !/\bpub\s*\(/.test(head) &&
        (/\bpub\b|macro_export/.test(head) || owner?.kind === "trait") &&
        nearest("src/lib.rs", "lib.rs") !== undefined
      );
    case "c":
    case "cpp":
      return /\.h\w*$/.test(path) || !/\bstatic\b/.test(head);
    case "python":
      return /\bsetup\(|^\[(?:build-system|metadata)\]/m.test(nearest("setup.py", "pyproject.toml", "setup.cfg") ?? "");
    case "javascript":
    case "typescript":
    case "tsx": {
      const manifest = nearest("package.json") ?? "";
      const isLibrary =
        /"(?:main|exports|module|types|files)"\s*:/.test(manifest) && !/"private"\s*:\s*true/.test(manifest);
      return isLibrary && (symbol.parent !== null || /\bexports?\b/.test(head));
    }
    default:
      return true;
  }
}

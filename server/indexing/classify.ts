import { posix } from "node:path";
import { TEMPLATE_FOLDER } from "../languages/detect.ts";
import type { SkipReason } from "../protocol/indexing.ts";
import type { SourceType } from "../protocol/search.ts";
import { withoutBackupSuffix } from "../text/secrets.ts";

const BINARY_EXTENSIONS = new Set(
  `png jpg jpeg gif bmp ico icns webp avif heic tif tiff psd svg mp3 mp4 m4a wav ogg flac mov avi mkv webm
   zip gz tgz bz2 xz zst 7z rar tar jar war whl deb rpm dmg iso apk nupkg woff woff2 ttf otf eot
   exe dll so dylib a o lib pdb class pyc pyo wasm node beam syso db sqlite sqlite3 parquet npy npz pkl pt onnx
   safetensors doc xls xlsx ppt pptx odt ods epub`.split(/\s+/),
);

const LOCKFILE =
  /\.lock[b]?$|\.lockfile$|[.-]lock\.(?:json|ya?ml|hcl)$|^(?:npm-shrinkwrap\.json|go\.sum|go\.work\.sum|package\.resolved)$/;
const MINIFIED_NAME = /[.-]min\.(?:[cm]?js|css)$|\.(?:[cm]?js|css|ts)\.map$/;
/** Word's lock on an open document and macOS's record of a file's attributes, which would pass for damaged documents. */
const COMPANION_NAME = /^(?:~\$|\._).*\.(?:docx|pdf)$/;

const MINIFIABLE_LANGUAGES = new Set(["javascript", "css", "json"]);
const MINIFIED_LINE_LENGTH = 500;
const LEAST_MINIFIED_LENGTH = 4000;
/** Minified code has this much of its text in long lines, and at least one `;`, `{` or `}` in so many characters. */
const MINIFIED_SHARE = 0.8;
const CHARACTERS_PER_STATEMENT = 200;

/** Why a file is left out for its name alone, if it is. */
export function skipReasonOfPath(path: string): SkipReason | null {
  const name = posix.basename(path).toLowerCase();
  if (isSecretPath(path)) return "secret";
  if (COMPANION_NAME.test(name)) return "binary";
  if (LOCKFILE.test(name)) return "lockfile";
  if (MINIFIED_NAME.test(name)) return "minified";
  return BINARY_EXTENSIONS.has(posix.extname(name).slice(1)) ? "binary" : null;
}

/** Windows PowerShell's `>` and `>>` write UTF-16, in which git and ripgrep find no rule. Nor do they end a line at a CR. */
export function ignoreFileWarning(path: string, bytes: Uint8Array): string | null {
  if (!/(?:^|\/)\.(?:git)?ignore$/.test(path)) return null;
  // macOS's `Icon` file ends in a CR, so a rule for it holds one.
  const text = Buffer.from(bytes)
    .toString("latin1")
    .replace(/Icon\[?\r+/g, "");
  if (!text.includes("\0") && !/\r[^\n]/.test(text)) return null;
  return "Its rules in UTF-16 or with lone CRs have no effect, so files that they name are indexed. Save it as UTF-8, with LF or CRLF.";
}

/** A file that is not text, but holds some. */
export function isBinaryDocument(path: string): boolean {
  return /\.(?:pdf|docx)$/i.test(path);
}

/** Most of one is outputs, which are not indexed, so it may be as large as a document. */
export function isNotebook(path: string): boolean {
  return /\.ipynb$/i.test(path);
}

/** Prose has long lines too, so only what people do minify is judged by its lines. */
export function isMinified(text: string, language: string | null): boolean {
  if (text.length < LEAST_MINIFIED_LENGTH || !MINIFIABLE_LANGUAGES.has(language ?? "")) return false;
  const lines = text.split("\n");
  const inLongLines = lines.reduce((sum, line) => sum + (line.length > MINIFIED_LINE_LENGTH ? line.length : 0), 0);
  if (inLongLines < MINIFIED_SHARE * text.length) return false;
  // One long string, such as an inlined image, does not make the code around it minified.
  return language === "json" || (text.match(/[;{}]/g)?.length ?? 0) > text.length / CHARACTERS_PER_STATEMENT;
}

const SECRET_PATHS = [
  /(?:^|\/)\.env[^/]*$|\.env$/,
  /(?:^|\/)id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?$/,
  /\.(?:pem|key|p8|p12|pfx|ppk|jks|keystore|kdbx|tfvars|tfstate|tfstate\.backup)$/,
  /(?:^|\/)(?:\.npmrc|\.pypirc|[._]netrc|\.pgpass|\.htpasswd|\.git-credentials|\.dockercfg|\.s3cfg|kubeconfig)$/,
  /(?:^|\/)\.?(?:credentials|secrets?|client_secret[^/]*|service[_-]account[^/]*)\.(?:json|ya?ml|toml|ini|xml|properties)$/,
  /(?:^|\/)\.?credentials$|(?:^|\/)(?:\.ssh\/|\.gnupg\/|\.docker\/config\.json$|\.kube\/config$)/,
  /(?:^|\/)\.claude\/settings\.local\.json$/,
];

function isSecretPath(path: string): boolean {
  const lower = withoutBackupSuffix(path).toLowerCase();
  return SECRET_PATHS.some((pattern) => pattern.test(lower));
}

const DOCUMENT_LANGUAGES = new Set(["markdown", "mdx", "restructuredtext", "asciidoc", "text", "html", "pdf", "docx"]);

const TEST_PATHS = [
  /(?:^|\/)(?:tests?|specs?|__tests__|__mocks__|__snapshots__|testdata|test[_-]data|fixtures|e2e|[\w.-]+[._-]tests?)\//i,
  // Source sets and test projects: `jvmTest/`, `ShopTests/`.
  /[a-z]Tests?\//,
  /(?:^|\/)(?:test_[^/]+\.(?:py|rb|lua|c|cc|cpp|sh)|conftest\.py|tests?\.(?:py|rs)|[^/]+\.bats)$/i,
  /[._-](?:tests?|spec|unittest)\.\w+$/i,
  /[a-z0-9](?:Tests?|Spec|Suite)\.(?:java|kt|scala|cs|swift|php|hs|groovy)$/,
];

/** `cart` for `cart.ts`, `test_cart.py` and `CartTest.java`. */
export function subjectOf(path: string): string {
  return posix
    .parse(path)
    .name.replace(/^tests?_|[._-]?(?:[Tt]ests?|[Ss]pec)$/g, "")
    .toLowerCase();
}

/** Other people's code, kept in the project. */
export const VENDORED_FOLDER =
  /(?:^|\/)(?:_?vendor|vendored|third[_-]?party|node_modules|bower_components|(?:site|dist)-packages)\//i;

/** A tool runs the files of these folders in the order of their names. */
export const MIGRATIONS_FOLDER = /(?:^|\/)(?:\w+_)?(?:migrations?|migrate)\//i;

const GENERATED_HEADER =
  /\bcode generated\b.*\bdo not edit\b|@generated\b|<auto-generated|\b(?:auto-?|automatically )generated (?:by|from|file|code)\b|\bgenerated by the protocol buffer compiler\b|\bfile (?:is|was) (?:auto-?|automatically )?generated\b/i;
export const GENERATED_HEADER_LENGTH = 1500;

/** `path` is below the indexed folder: a project that lives in a folder named `test` is not all tests. */
export function sourceTypeOf(
  path: string,
  language: string | null,
  isDocument = isDocumentLanguage(language),
): SourceType {
  // A folder of specifications holds documents; a folder of tests holds their inputs, whatever the format.
  const judged = isDocument ? path.replace(/(?:^|\/)specs?\//gi, "/").replace(/[^/]+$/, "") : path;
  if (TEST_PATHS.some((pattern) => pattern.test(judged))) return "test";
  return isDocument ? "doc" : "code";
}

export function isDocumentLanguage(language: string | null): boolean {
  return DOCUMENT_LANGUAGES.has(language ?? "");
}

/** A page's tags are not indexed, though they may name code. */
export function isMarkupLanguage(language: string | null): boolean {
  return language === "html";
}

const TEMPLATE_SYNTAX = /\{\{|\{%|<%|\s(?:\*ng[A-Z]|th:)\w+=/;

/** HTML that a program fills in is code. A whole page elsewhere may only be showing such syntax. */
export function isTemplate(path: string, language: string | null, text: string): boolean {
  return language === "html" && TEMPLATE_SYNTAX.test(text) && (TEMPLATE_FOLDER.test(path) || !/<html\b/i.test(text));
}

export function isGenerated(text: string): boolean {
  return GENERATED_HEADER.test(text.slice(0, GENERATED_HEADER_LENGTH));
}

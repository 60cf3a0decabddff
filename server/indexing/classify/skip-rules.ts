import { posix } from "node:path";
import type { SkipReason } from "../../protocol/indexing.ts";
import { isSecretPath } from "./secrets.ts";

const BINARY_EXTENSIONS = new Set(
  `png jpg jpeg gif bmp ico icns webp avif heic tif tiff psd svg mp3 mp4 m4a wav ogg flac mov avi mkv webm
   zip gz tgz bz2 xz zst 7z rar tar jar war whl deb rpm dmg iso apk nupkg woff woff2 ttf otf eot
   exe dll so dylib a o lib pdb class pyc pyo wasm node beam syso db sqlite sqlite3 parquet npy npz pkl pt onnx
   safetensors doc xls xlsx ppt pptx odt ods epub`.split(/\s+/),
);

const LOCKFILE =
  /\.lock[b]?$|\.lockfile$|[.-]lock\.(?:json|ya?ml|hcl)$|^(?:npm-shrinkwrap\.json|go\.sum|go\.work\.sum|package\.resolved)$/;
const MINIFIED_NAME = /[.-]min\.(?:[cm]?js|css)$|\.(?:[cm]?js|css|ts)\.map$/;

const MINIFIABLE_LANGUAGES = new Set(["javascript", "css", "json"]);
const MINIFIED_LINE_LENGTH = 500;
const LEAST_MINIFIED_LENGTH = 4000;

/** Why a file is left out for its name alone, if it is. */
export function skipReasonOfPath(path: string): SkipReason | null {
  const name = posix.basename(path).toLowerCase();
  if (isSecretPath(path)) return "secret";
  if (LOCKFILE.test(name)) return "lockfile";
  if (MINIFIED_NAME.test(name)) return "minified";
  return BINARY_EXTENSIONS.has(posix.extname(name).slice(1)) ? "binary" : null;
}

/** A file that is not text, but holds some. */
export function isBinaryDocument(path: string): boolean {
  return /\.(?:pdf|docx)$/i.test(path);
}

/** Prose has long lines too, so only what people do minify is judged by its lines. */
export function isMinified(text: string, language: string | null): boolean {
  if (text.length < LEAST_MINIFIED_LENGTH || !MINIFIABLE_LANGUAGES.has(language ?? "")) return false;
  const lines = text.split("\n");
  const inLongLines = lines.reduce((sum, line) => sum + (line.length > MINIFIED_LINE_LENGTH ? line.length : 0), 0);
  if (inLongLines < 0.8 * text.length) return false;
  // One long string, such as an inlined image, does not make the code around it minified.
  return language === "json" || (text.match(/[;{}]/g)?.length ?? 0) > text.length / 200;
}

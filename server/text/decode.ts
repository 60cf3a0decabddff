import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

interface DecodedText {
  /** Without its byte-order mark. Line endings are as they were. */
  text: string;
  encoding: string;
  /** The bytes are not Unicode and name no encoding, so letters outside ASCII may be wrong. */
  guessed: boolean;
}

export interface EncodingHints {
  /** Encodings that the project names for this file, the likeliest first. */
  named(): string[];
  /** Files beside it that are not Unicode either. */
  neighbours(): Buffer[];
}

// Nearly every file is UTF-8, so the libraries for the rest are loaded when they are first needed.
const load = createRequire(import.meta.url);
const iconv = (): typeof import("iconv-lite") => load("iconv-lite");
const chardet = (): typeof import("chardet") => load("chardet");

const BYTE_ORDER_MARKS = Object.entries({
  "utf-8": "efbbbf",
  "utf-32le": "fffe0000",
  "utf-32be": "0000feff",
  "utf-16le": "fffe",
  "utf-16be": "feff",
});

/** As XML, HTML and CSS declare it, or a comment for Python, Ruby, Emacs or Vim. A string in code declares nothing. */
const DECLARATIONS = [
  /^\s*<\?xml[^>]*encoding=["']([\w-]{3,20})/i,
  /^\s*<[\s\S]*?(?:meta|%@ *page)\s[^>]*charset=["']?([\w-]{3,20})/i,
  /^@charset "([\w-]{3,20})/i,
  /^[ \t]*(?:#|\/[/*]|;|--|%|<!--)[^"'\n]*coding[:=][ \t]*([\w-]{3,20})/im,
];
/** With fewer bytes outside ASCII than this, a file says too little of its code page by itself. */
const ENOUGH_TO_GUESS = 200;
const SAMPLE_BYTES = 8000;
const WESTERN = "windows-1252";
// biome-ignore lint/suspicious/noControlCharactersInRegex: text has few of these, and other data many
const CONTROLS = /[\u0000-\u0008\u000e-\u001a\u001c-\u001f]/g;

/** Reads bytes however an editor saved them. Null if they are not text. */
export function decodeText(bytes: Uint8Array, hints?: EncodingHints): DecodedText | null {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const sample = buffer.subarray(0, SAMPLE_BYTES);
  const opening = sample.toString("hex", 0, 4);
  const [marked] = BYTE_ORDER_MARKS.find(([, mark]) => opening.startsWith(mark)) ?? [];
  if (marked) return decodeAs(marked, buffer, false);
  if (sample.includes(0)) return decodeUnmarkedUtf16(buffer, sample) ?? decodeWithStrayZeros(buffer, sample);
  if (isUtf8(buffer)) return decodeAs("utf-8", buffer, false);

  const head = sample.toString("latin1");
  if (looksBinary(head)) return null;
  const declared = DECLARATIONS.flatMap((pattern) => pattern.exec(head.slice(0, 1024))?.[1] ?? []).find(isCodePage);
  if (declared) return decodeAs(declared.toLowerCase(), buffer, false);
  if (isMostlyUtf8(buffer)) return decodeAs("utf-8", buffer, true);
  const named = hints?.named().find(isCodePage);
  if (named) return decodeAs(named.toLowerCase(), buffer, false);
  return decodeAs(guessAmong(buffer, hints), buffer, true);
}

function isCodePage(name: string): boolean {
  return !/^utf/i.test(name) && iconv().encodingExists(name);
}

/** A short comment fits many code pages, but a folder's files were mostly saved alike. */
function guessAmong(buffer: Buffer, hints: EncodingHints | undefined): string {
  const saysEnough = buffer.reduce((count, byte) => count + (byte >> 7), 0) >= ENOUGH_TO_GUESS;
  const neighbours = saysEnough ? [] : (hints?.neighbours() ?? []);
  const shared = neighbours.length > 1 ? guessCodePage(Buffer.concat(neighbours)) : null;
  const fits = shared && isLatinPage(shared) === hasLoneAccents(buffer.toString("latin1"));
  return fits && !iconv().decode(buffer, shared).includes("\ufffd") ? shared : guessCodePage(buffer);
}

function decodeAs(encoding: string, buffer: Buffer, guessed: boolean): DecodedText {
  const text = encoding === "utf-8" ? buffer.toString() : iconv().decode(buffer, encoding);
  // A program that adds a mark without looking leaves two.
  return { text: text.replace(/^\ufeff+/, ""), encoding, guessed };
}

/** In UTF-16, ASCII has a zero for every second byte. */
function decodeUnmarkedUtf16(buffer: Buffer, sample: Buffer): DecodedText | null {
  const zerosAt = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const even = zerosAt(0);
  const odd = zerosAt(1);
  if (Math.max(even, odd) < Math.max(sample.length / 10, 10 * Math.min(even, odd))) return null;
  const decoded = decodeAs(odd > even ? "utf-16le" : "utf-16be", buffer, false);
  return looksBinary(decoded.text.slice(0, SAMPLE_BYTES)) ? null : decoded;
}

/** Source code may hold a NUL in a string. */
function decodeWithStrayZeros(buffer: Buffer, sample: Buffer): DecodedText | null {
  return !looksBinary(sample.toString("latin1")) && isUtf8(buffer) ? decodeAs("utf-8", buffer, false) : null;
}

function looksBinary(text: string): boolean {
  return (text.match(CONTROLS)?.length ?? 0) > text.length / 50;
}

/** A stray byte, as from a bad paste, must not turn the rest of a UTF-8 file into another code page. */
function isMostlyUtf8(buffer: Buffer): boolean {
  const unusual = buffer.toString().match(/\P{ASCII}/gu) ?? [];
  return unusual.filter((character) => character === "\ufffd").length < unusual.length / 4;
}

function guessCodePage(buffer: Buffer): string {
  // The code around a comment would outweigh it, so only the words with unusual bytes are looked at.
  const words = buffer.toString("latin1").match(/[!-~]{0,20}[\x80-\xff][!-~\x80-\xff]*/g) ?? [];
  const sample = words.slice(0, 2000).join(" ");
  const isLatin = hasLoneAccents(sample);
  const matches = chardet().analyse(Buffer.from(sample, "latin1"));
  const best = matches.find(({ name }) => isLatinPage(name) === isLatin && isCodePage(name));
  // A few accented words say little, and Western European is by far the likeliest.
  if (!best || best.name === "ISO-8859-1" || (isLatin && words.length < 20)) return WESTERN;
  return best.name.toLowerCase();
}

function isLatinPage(name: string): boolean {
  return /^(?:ISO-8859-[129]|windows-125[024])$/i.test(name);
}

/** Accents stand alone among ASCII letters; other scripts come in runs. */
function hasLoneAccents(bytes: string): boolean {
  const count = (pattern: RegExp): number => bytes.match(pattern)?.length ?? 0;
  return count(/[\x80-\xff](?=[\x80-\xff]{2})/g) < count(/[\x80-\xff]/g) / 5;
}

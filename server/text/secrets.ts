// Masks are as long as what they hide, in characters and in UTF-8 bytes, so every line and offset holds.
import { knownFormatsIn, privateKeysIn, type Secret, type Suspect } from "./secrets/formats.ts";
import { namedValuesIn } from "./secrets/named-values.ts";

const BACKUP_SUFFIX = /(?:[._-](?:bak|backup|old|orig|save)\d*|~)+$/i;
const SETTINGS_FILES = [
  /\.(?:ya?ml|json[c5]?|toml|ini|cfg|cnf|conf|config|properties|xml|plist|\w+proj|pubxml|tf|hcl|service|vars|env)(?:\.(?:example|sample|dist|default|template|tmpl|tpl|j2|erb|in|local|dev|prod|production|staging))*$/i,
  /(?:^|[/.])(?:docker|container)file(?:[.-][\w-]+)?$|(?:^|\/)(?:\.\w+rc|env(?:[.-][\w-]+)?)$/i,
];
/**
 * In translations, "password" is followed by the word for it, and in a manifest by a script or a version.
 * `env.ts` and `dockerfile.md` are only about settings.
 */
const NOT_SETTINGS =
  /\.(?:[cm]?[jt]sx?|py|go|rs|rb|php|sh|mdx?|rst|html)$|(?:^|\/)(?:(?:_?locales?|i18n|l10n|lang|translations?)\/|(?:messages[\w-]*\.properties|strings\.xml|(?:package|composer|deno)\.json)$)/i;

/** Every mask, and whatever else looks like one. */
export const MASKS = /[*·•]+/g;

/** The path of the file that this one may be a copy of. */
export function withoutBackupSuffix(path: string): string {
  return path.replace(BACKUP_SUFFIX, "");
}

/** Blots out the body of each private key. */
export function maskPrivateKeys(text: string): string {
  return withMasks(text, privateKeysIn(text));
}

/** For a text with no syntax tree. Blots out private keys, tokens of known formats, and what a password-like name holds. */
export function maskSecrets(text: string, path: string): string {
  return withMasks(text, suspectsIn(text, path));
}

/** What the text alone shows to be secrets. */
export function suspectsIn(text: string, path: string): Suspect[] {
  const original = withoutBackupSuffix(path);
  const holdsSettings = SETTINGS_FILES.some((pattern) => pattern.test(original)) && !NOT_SETTINGS.test(original);
  const place = holdsSettings ? "setting" : "code";
  return [...privateKeysIn(text), ...knownFormatsIn(text), ...namedValuesIn(text, place)];
}

/** The secrets may overlap. Line breaks and indentation stay. */
export function withMasks(text: string, secrets: Secret[]): string {
  let masked = "";
  for (const { start, end } of secrets.toSorted((a, b) => a.start - b.start)) {
    masked += text.slice(masked.length, start);
    masked += text.slice(masked.length, end).replace(/([\r\n]\s*)|./gsu, (character, lineBreak?: string) => {
      return lineBreak ?? ["*", "·", "•", "··"][Buffer.byteLength(character) - 1] ?? "*";
    });
  }
  return masked ? masked + text.slice(masked.length) : text;
}

// Whether a value is a secret, given its name. The less the name says, the more the value must look like one.

/** In a setting any word may be a password. In code, most words under such a name are labels and keys. */
export type Place = "setting" | "code";

/** Part of every name that `isSecret` accepts, for finding those fast. */
export const SECRET_STEM = /pass|pwd?(?![a-z])|secret|token|key|auth|credential|salt/i;

// Names are matched as their words, in lower case and with spaces between.
const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join("|")})`;

/** Whose secret it is, which settles that a `pass` or a `token` is one. */
const OWNER = anyOf(`access admin api app auth bearer bot client database db deploy ftp keystore ldap mail master mongo
  mysql oauth personal pg postgres private redis refresh require root service smtp sql ssh store user vault webhook wifi`);
const CERTAIN = new RegExp(
  String.raw`(?<!\bno ?)pass ?(?:word|wd|phrase)|pwd\b|secret(?: ?(?:access )?key| token)?\b|` +
    `${anyOf("api access account private signing encryption master license")} ?key\\b|` +
    String.raw`\b${OWNER} ?(?:token|pass|pw)\b`,
);
const AMBIGUOUS = /(?<!public key |web ?)token\b|\b(?:pass|pw)\b/;
/** Under a name that ends so, only a generated value is a secret. */
const HINT = new RegExp(
  String.raw`(?<!\b${anyOf("public pub site publishable cache idempotency")}) keys?(?: data)?$|` +
    String.raw`(?<!\b(?:no|with|without) )\b${anyOf("auth authorization credentials? salt passwords secrets tokens")}$`,
);

/** At its end, these leave a name's meaning as it is: `password_prod`. */
const VARIANT = new RegExp(
  `(?: ${anyOf(String.raw`\d+ prod production live dev development stage staging test qa uat local old new default value plain b base`)})+$`,
);
/** With one of these last, the name is about a secret: `password_file`. */
const ABOUT = new RegExp(
  String.raw`\b${anyOf(`algorithm alphabet chars class dir email endpoint env error field file format header hint id
    label length message method name param path pattern placeholder policy prefix prompt ref regex selector title type uri url
    var version`)}s?$`,
);
/** With one of these before it, the name is an action, a switch or a count: `rotate-token`. */
const ACTION = new RegExp(
  String.raw`\b${anyOf(`allow change check confirm create enable enter existing final first forgot generate has hide invalid is
    last max min next num reset revoke rotate second show skip update use validate verify`)} $`,
);

const REFERENCE = [
  // A variable. `$Z9k2` is none: a name has its digits last, or an underscore.
  /^\$(?:[A-Z]{2,}\d?|[a-z]{2,}(?:[A-Z][a-z]+)*\d?|(?:[A-Z][a-z]{2,})+|[A-Za-z\d]*_\w+)(?:$|[.:/[]|->)|^\$\w$/,
  // A hole in a template.
  /^\$+[({]|\$\{|\{\{|#\{|<%|\{%|^\\\(|\{(?:\$[\w.]+(?:->\w+)*|[A-Za-z_.]{2,}\d?|\d?)\}|^<[^>]*>/,
  /^(?:%\(\w+\)s|%[sdvq@]|%\w+%|%\w+\(.*\)%|@[\w.]+@|<[a-zA-Z]+|\[\D*\]|__\w+__)$/,
  // An option of a command.
  /^--[a-z]+(?:-[a-z]+\d?)*$/,
  // An expression, as settings of Terraform and Rails hold them.
  /^(?:var|local|data|module|each|env|process\.env|secrets)\.|^[a-z]+_[a-z_]+\.\w+\.\w+$|^[a-z_.]+\(.*\)$|^[A-Za-z_.]+\[.*\]$/,
];
const STAND_IN = new RegExp(
  `^${anyOf(String.raw`true false null none nil undefined yes no on off read write string required optional redacted
    pass password passwd pwd secret token base64(?:url)? sha\d+ x+ [01] \d+, \W+`)}[,;)]?$|` +
    /(?:^|[_-])your[\W_]|^replace[_-]|\.\.\.|…|\*\*\*/.source,
  "i",
);
const VERSION = /^(?:[~^]|[<>]=?|==?) ?\d+(?:\.|$)|^v?\d+\.(?:\d+\.\d|[x*]|\d+\.[x*])/;
const LOCATION =
  /^(?:\.{0,2}|~)\/[a-z.][\w./-]*$|^[\w./-]+\.(?:sh|[jt]s|py|pem|json|txt)$|^[a-z][\w+]*:\/\/|^(?:arn|npm|github|workspace|file):/;
/** `DB_PASSWORD_2` and `auth.reset-token` name a secret, and "Forgot your password?" speaks of one. */
const MENTION = /^(?=.*(?:pass|secret|token|key))(?:(?:[a-z_.:/#-]|[._-]v\d\b)+(?:[_-]\d)?|.*\s.*)$/is;

const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-/i;
/** On average, random text has a digit, a capital or a new word at every second character, and a name at every fourth. */
const LONGEST_RANDOM_STRETCH = 2.8;
/** The start of a value tells as much as all of it. */
const JUDGED_LENGTH = 200;

export function suggestsSecret(name: string): boolean {
  const words = wordsOf(name);
  return (CERTAIN.test(words) || AMBIGUOUS.test(words) || HINT.test(words)) && !ABOUT.test(words);
}

export function isSecret(name: string, value: string, place: Place): boolean {
  return suggestsSecret(name) && fitsName(name, value.slice(0, JUDGED_LENGTH), place);
}

/** Whether code may hold the value as a secret under any name. */
export function mayBeSecret(value: string): boolean {
  return fitsName("db_password", value.slice(0, JUDGED_LENGTH), "code");
}

function fitsName(name: string, value: string, place: Place): boolean {
  if (isPlaceholder(value) || VERSION.test(value)) return false;
  if (looksGenerated(value)) return true;
  const words = wordsOf(name);
  const certain = CERTAIN.exec(words);
  const telling = certain ?? AMBIGUOUS.exec(words);
  if (!telling || LOCATION.test(value)) return false;
  const before = words.slice(0, telling.index);
  const isAction = ACTION.test(before);
  if (looksChosen(value)) return !!certain || !isAction;

  if (isAction || !words.endsWith(telling[0]) || (/\s/.test(value) && MENTION.test(value))) return false;
  if (place === "code") return !!certain && isPlainSecret(words, value);
  const isToken = words.endsWith("token");
  if (isToken && /^[\d.]{1,9}$|\s/.test(value)) return false;
  return !!certain || before === "" || name === name.toUpperCase() || (isToken && value.length >= 8);
}

/** A variable, a template, a switch, or a word that stands for a secret. */
export function isPlaceholder(value: string): boolean {
  return STAND_IN.test(value) || REFERENCE.some((pattern) => pattern.test(value));
}

/** As a program makes them: a long run in which letters and digits, or the cases, keep changing. */
export function looksGenerated(value: string): boolean {
  if (/\S[ \t]+\S/.test(value) || value.includes("://")) return false;
  const isChangeable = (run: string): boolean =>
    (run.match(/[a-z]+|[A-Z][a-z]*|\d/g)?.length ?? 0) > run.length / LONGEST_RANDOM_STRETCH;
  return UUID.test(value) || (value.match(/[A-Za-z0-9+=]{16,}/g) ?? []).some(isChangeable);
}

/** As people make them: one word of letters with digits or signs. */
function looksChosen(value: string): boolean {
  const isMixed = /[a-z]/i.test(value) && /[\d!@#$%^&*]/.test(value);
  return isMixed && /^[!-~\p{Script=Latin}]{8,}$/u.test(value) && !MENTION.test(value);
}

/** In code, words alone count only where the name leaves no doubt, as `db_password` does and `password` does not. */
function isPlainSecret(words: string, value: string): boolean {
  // Words with a capital are a label, in whatever language.
  if (MENTION.test(value) || /^[A-Z]+[a-z]*(?:-[A-Za-z]+)*$/.test(value)) return false;
  const isWordWithDigit = /^(?=.*\d)[\p{L}\d_]{6,}$/u.test(value);
  const isPhraseWithDigit = /^(?=.*[a-z]\d+[a-z])\S+(?: \S+){1,3}$/i.test(value);
  if (isWordWithDigit || isPhraseWithDigit) return true;
  return new RegExp(`\\b${OWNER} ?pass|passphrase`).test(words) && /^(?:[!-~]{6,}|[a-z]+(?: [a-z]+){3,})$/.test(value);
}

function wordsOf(name: string): string {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? []).join(" ").toLowerCase().replace(VARIANT, "");
}

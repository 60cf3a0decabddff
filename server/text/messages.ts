// Files of translated messages.

const MESSAGES_FORMAT = String.raw`\.(?:po|pot|arb|resx|xlf|xliff|strings|ftl)$|(?:^|/)(?:strings\.xml|messages[\w-]*\.properties)$`;
/** A file or folder that is named after a language, somewhere below one of these. */
const MESSAGES_PATH = `(?:^|/)_?(?:locales?|langs?|languages|i18n|l10n|localization|translations?|messages)/(?:.*[/.])?(?!(?:go|js|ts|py|rb|rs|cs)[/.])[a-z]{2}(?:[-_][a-z]{2,4})?[/.](?:.*[/.])?(?:json5?|ya?ml|toml|php|properties|[jt]s)$`;

export const MESSAGES_FILE = new RegExp(`${MESSAGES_FORMAT}|${MESSAGES_PATH}`, "i");

/** Fits the path of one in English. The other languages' files often repeat its texts. */
export const ENGLISH = /[/._]en(?:[-_]US)?[/.]/i;

/** `key: text` with any quotes and sign, as in JSON, YAML, TOML, PHP, JavaScript and properties; XML's `name`; gettext's `msgstr`. */
export const ENTRY = /^\s*(?:"([^"]+)"|'([^']+)'|([\w.-]+))\s*(?::|=>?)\s*(.*)|\bname="([^"]+)"[^>]*>(.*)|^msgstr (.*)/;

interface Message {
  /** With those that hold it, joined by dots. For gettext, the `msgid`. */
  key: string;
  start: number;
}

export function messagesIn(text: string): Message[] {
  return text.trimStart().startsWith("{") ? messagesInJson(text) : messagesByLine(text);
}

function messagesInJson(text: string): Message[] {
  const messages: Message[] = [];
  const open: string[] = [];
  for (const { 0: token, 1: name, 2: colon, index } of text.matchAll(/"((?:[^"\\\n]|\\.)*)"(\s*:)?|[{}]/g)) {
    if (token === "{") open.push("");
    else if (token === "}") open.pop();
    else if (colon && name !== undefined) {
      open.splice(-1, 1, name);
      messages.push({ key: open.join("."), start: index });
    }
  }
  return messages;
}

/** A key belongs to those of the less indented lines above it. */
function messagesByLine(text: string): Message[] {
  const messages: Message[] = [];
  const open: { name: string; depth: number }[] = [];
  for (const { 0: line, index } of text.matchAll(/^.*\S.*/gm)) {
    const entry = ENTRY.exec(line);
    const name = /^msgid "(.+)"/.exec(line)?.[1] ?? entry?.[1] ?? entry?.[2] ?? entry?.[3] ?? entry?.[5];
    if (name === undefined) continue;
    const depth = line.search(/\S/);
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
    open.push({ name, depth });
    messages.push({ key: open.map((each) => each.name).join("."), start: index + depth });
  }
  return messages;
}

/** The plain values of a `.properties` or YAML file, by their dotted keys. The first of a key counts. */
export function propertiesIn(text: string): Map<string, string> {
  const values = new Map<string, string>();
  let open: { indent: number; key: string }[] = [];
  for (const line of text.split(/\r\n?|\n/)) {
    const [, space = "", key, value = ""] = /^\uFEFF?([ \t]*)([\w.-]+)[ \t]*[:=](.*)/.exec(line) ?? [];
    if (key === undefined) continue;
    open = [...open.filter(({ indent }) => indent < space.length), { indent: space.length, key }];
    const name = open.map((each) => each.key).join(".");
    const plain = value
      .replace(/ #.*/, "")
      .trim()
      .replace(/^["']|["']$/g, "");
    if (plain && !values.has(name)) values.set(name, withDefaults(plain));
  }
  return values;
}

/** `${PORT:80}` is `80`, and `${PORT}` is unknown, unless `settingOf` knows them. */
export function withDefaults(text: string, settingOf?: (key: string) => string | undefined): string {
  return text.replace(
    /\$\{([\w.-]+)(?::([^{}]*))?\}/g,
    (_, key: string, fallback: string | undefined) => settingOf?.(key) ?? fallback ?? `<<${key}>>`,
  );
}

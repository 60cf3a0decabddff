/** One thing that a program outside Brain can rely on. A record has one on each line, with tabs between the parts. */
export type Fact = [subject: string, property: string, value: string];

/** Objects whose keys are data, such as paths or the names of ranking signals, rather than fields. */
const KEYED_BY_DATA = /(^|\.)(marks|skipped_files|explanation)$/;

export class Facts {
  private readonly values = new Map<string, Set<string>>();

  static parse(text: string): Facts {
    const facts = new Facts();
    for (const line of text.split("\n").filter(Boolean)) facts.add(...(line.split("\t") as Fact));
    return facts;
  }

  add(subject: string, property: string, value: unknown): void {
    const key = `${subject}\t${property}`;
    this.values.set(key, (this.values.get(key) ?? new Set<string>()).add(String(value)));
  }

  get(subject: string, property: string): string[] {
    return [...(this.values.get(`${subject}\t${property}`) ?? [])];
  }

  lines(): string[] {
    return [...this.values].flatMap(([key, values]) => [...values].map((value) => `${key}\t${value}`)).sort();
  }

  all(): Fact[] {
    return this.lines().map((line) => line.split("\t") as Fact);
  }

  /** The type of every field of a reply, at any depth. */
  addShape(subject: string, value: unknown, path = ""): void {
    if (value === undefined) return;
    const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
    this.add(subject, `field ${path || "."}`, type);
    if (type === "array") for (const item of value) this.addShape(subject, item, `${path}[]`);
    if (type !== "object") return;
    for (const [name, item] of Object.entries(value)) {
      this.addShape(subject, item, `${path}.${KEYED_BY_DATA.test(path) ? "*" : name}`);
    }
  }

  /** What a JSON Schema lets a caller send. The lack of a limit is a fact too, so that adding one shows. */
  addArgument(subject: string, schema, isRequired = false): void {
    this.add(subject, "listed", true);
    if (!isRequired) this.add(subject, "optional", true);
    if ("default" in schema) this.add(subject, "default", JSON.stringify(schema.default));
    for (const each of schema.anyOf ?? [schema]) {
      for (const type of [each.type].flat()) this.add(subject, "takes", type);
      if (each.type === "null") continue;
      for (const value of each.enum ?? ["*"]) this.add(subject, "allows", value);
      this.add(subject, "pattern", each.pattern ?? each.format ?? "*");
      this.add(subject, "at least", each.minimum ?? each.minLength ?? each.minItems ?? -Infinity);
      this.add(subject, "at most", each.maximum ?? each.maxLength ?? each.maxItems ?? Infinity);
      if (each.items) this.addArgument(`${subject}[]`, each.items);
    }
  }

  /** The fields that a JSON Schema promises in a reply, including those that only rare replies have. */
  addPromisedShape(subject: string, schema, path = ""): void {
    for (const each of schema.anyOf ?? [schema]) {
      for (const type of [each.type].flat()) this.add(subject, `field ${path || "."}`, type);
      if (each.items) this.addPromisedShape(subject, each.items, `${path}[]`);
      for (const [name, field] of Object.entries(each.properties ?? {})) {
        this.addPromisedShape(subject, field, `${path}.${name}`);
      }
    }
  }
}

/** The recorded facts that no longer hold, each with what was seen instead. */
export function breaks(record: Facts, seen: Facts): string[] {
  return record
    .all()
    .filter((fact) => !holds(fact, record, seen))
    .map(([subject, property, value]) => {
      return `${subject}: ${property} was ${value}, and is ${seen.get(subject, property).join(" or ") || "gone"}`;
    });
}

function holds([subject, property, value]: Fact, record: Facts, seen: Facts): boolean {
  const now = seen.get(subject, property);
  if (property.startsWith("field ")) {
    // A scenario cannot show every field both with and without a value, so null counts only as being there.
    if (value === "null") return now.length > 0;
    const before = record.get(subject, property);
    return now.includes(value) && now.every((type) => type === "null" || before.includes(type));
  }
  // An old name may leave the help or the schema, so long as it still works.
  const name = subject.replace(/\[\]$/, "");
  if (seen.get(name, "used").length > 0 && seen.get(name, "listed").length === 0) return true;

  switch (property) {
    case "at least":
      return now.some((limit) => Number(limit) <= Number(value));
    case "at most":
      return now.some((limit) => Number(limit) >= Number(value));
    case "allows":
    case "pattern":
      return now.includes(value) || now.includes("*");
    case "takes":
      return now.includes(value) || (value === "integer" && now.includes("number"));
    // Help is prose, and may say less than it did, but not otherwise.
    case "default in help":
    case "choice in help":
      return now.includes(value) || now.length === 0;
    default:
      return now.includes(value);
  }
}

import type { Definition, Occurrence } from "./oracle.ts";

interface Line {
  file: string;
  line: number;
}

/** What is scored of a reply of `callers`, or of its 404. */
export interface Answer {
  callers?: (Line & { confidence: string })[];
  references?: (Line & { confidence: string })[];
  mentions?: Line[];
  truncated?: boolean;
  mentions_truncated?: boolean;
  error?: string;
}

/** Counts over pairs of a definition and a line. */
export class Score {
  definitions = 0;
  /** Brain has no such symbol. */
  unknown = 0;
  /** Definitions that have uses, for which the reply lists nothing. */
  falseZeros = 0;
  right = 0;
  wrong = 0;
  uses = 0;
  resolved = 0;
  /** Uses and imports, and those of them that the reply lists in any way. */
  spelt = 0;
  listed = 0;
  possible = 0;
  possibleAndRight = 0;
  /** For each definition, how many of its possible uses the oracle knows to mean something else. */
  readonly falsePossible: number[] = [];
  readonly misses: string[] = [];

  constructor(private readonly textOf: (path: string, line: number) => string) {}

  /** `occurrences` are all that have the definition's name or lead to it. */
  add(definition: Definition, occurrences: Occurrence[], answer: Answer): void {
    const { id, name, path, line, kind } = definition;
    const miss = (what: string, key: string): void => {
      const [, file = "", number] = /^(.*):(\d+)$/.exec(key) ?? [];
      this.misses.push(
        `${what}\t${kind}\t${name}\t${path}:${line}\t${key}\t${this.textOf(file, Number(number)).trim()}`,
      );
    };
    const keysOf = (lines: Line[]): Set<string> => new Set(lines.map((each) => `${each.file}:${each.line}`));
    const linesOf = (some: Occurrence[]): Set<string> => keysOf(some.map((each) => ({ ...each, file: each.path })));

    const rows = [...(answer.callers ?? []), ...(answer.references ?? [])];
    const resolved = keysOf(rows.filter(({ confidence }) => confidence === "resolved"));
    const possible = keysOf(rows.filter(({ confidence }) => confidence !== "resolved"));
    const mentioned = keysOf(answer.mentions ?? []);
    const own = occurrences.filter(({ targets }) => targets.includes(id));
    const spelt = own.filter((each) => each.name === name && (each.path !== path || each.line !== line));
    const right = linesOf(own);
    const uses = linesOf(spelt.filter(({ role }) => role === "use"));

    this.definitions++;
    if (answer.error) {
      this.unknown++;
      miss("unknown", `${path}:${line}`);
    }
    if (uses.size > 0 && rows.length + mentioned.size === 0) this.falseZeros++;
    for (const key of resolved) {
      if (right.has(key)) this.right++;
      else if (this.isWhollyJudged(key, name, occurrences)) {
        this.wrong++;
        miss("wrong", key);
      }
    }
    this.possible += possible.size;
    this.possibleAndRight += [...possible].filter((key) => right.has(key)).length;
    const falsePossible = [...possible].filter((key) => !right.has(key) && this.isWhollyJudged(key, name, occurrences));
    this.falsePossible.push(falsePossible.length);
    for (const key of falsePossible) miss("false possible", key);
    for (const key of linesOf(spelt.filter(({ role }) => role !== "optional"))) {
      const found = resolved.has(key) ? "resolved" : possible.has(key) ? "possible" : mentioned.has(key) && "mention";
      this.spelt++;
      if (found) this.listed++;
      else miss("missed", key);
      if (!uses.has(key)) continue;
      this.uses++;
      if (found === "resolved") this.resolved++;
      else if (found) miss(found, key);
    }
  }

  /** A line can be called wrong only if the oracle knows what the name means everywhere on it. */
  private isWhollyJudged(key: string, name: string, occurrences: Occurrence[]): boolean {
    const judged = occurrences.filter((each) => each.name === name && `${each.path}:${each.line}` === key);
    const [first] = judged;
    if (!first) return false;
    const written = this.textOf(first.path, first.line)
      .split(/[^\w$#]+/)
      .filter((word) => word === name);
    return new Set(judged.map(({ column }) => column)).size >= written.length;
  }
}

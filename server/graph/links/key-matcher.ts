import { posix } from "node:path";
import { HOLE } from "../../languages/link-rules.ts";
import { groupBy } from "../../platform/group-by.ts";
import { distanceBetween } from "../../platform/nearest.ts";
import type { KeyKind } from "../../protocol/links.ts";
import { memo, unique } from "../memo.ts";
import type { KeyDefinition } from "./definitions.ts";
import { KEY_KINDS } from "./key-kinds.ts";
import type { Naming } from "./namings.ts";
import type { Hole } from "./strings.ts";

export interface Fit {
  definition: KeyDefinition;
  isCertain: boolean;
}

export interface Matcher {
  fits(naming: Naming): Fit[];
  /** The parameter, if any, whose callers must be asked before the key is known. */
  openHoleIn(naming: Naming, fits: Fit[]): Hole | undefined;
}

/** With less text than this around its holes, a key would fit anything. */
const LEAST_TEXT = 4;

/** Joins keys that are plain text. One with holes may be any that has the text around them. */
export class KeyMatcher implements Matcher {
  private readonly byKey = new Map<string, KeyDefinition[]>();
  private readonly byFirstKey: Map<string | undefined, KeyDefinition[]>;
  private readonly byPattern = new Map<string, KeyDefinition[]>();

  constructor(
    private readonly kind: KeyKind,
    definitions: KeyDefinition[],
  ) {
    for (const definition of definitions)
      for (const key of definition.keys) memo(this.byKey, key, () => []).push(definition);
    this.byFirstKey = groupBy(definitions, ({ keys }) => keys[0]);
  }

  /** All the definitions of what a key stands for. */
  named(key: string): KeyDefinition[] {
    return unique(this.byKey.get(key)?.map(({ keys }) => keys[0]) ?? []).flatMap(
      (first) => this.byFirstKey.get(first) ?? [],
    );
  }

  fits({ keys, path }: Naming): Fit[] {
    const { takes } = KEY_KINDS[this.kind];
    const fits: Fit[] = [];
    for (const key of keys) {
      const isExact = !key.includes(HOLE);
      const all = isExact ? this.named(key) : this.like(key);
      const found = takes === "nearest" && isExact ? nearest(all, path) : all;
      // The formats of one template stand side by side. Other namesakes are rivals.
      const things = unique(found.map((each) => (takes === "nearest" ? posix.dirname(each.path) : each.keys[0])));
      fits.push(...found.map((definition) => ({ definition, isCertain: isExact && things.length === 1 })));
      if (fits.length > 0 && takes !== "every") break;
    }
    return fits;
  }

  openHoleIn({ text }: Naming): Hole | undefined {
    return text.find((part): part is Hole => typeof part !== "string" && part.parameter !== undefined);
  }

  private like(key: string): KeyDefinition[] {
    const pieces = key.split(HOLE);
    if (isUnknown(key)) return [];
    const holds = (other: string): boolean => {
      let at = 0;
      for (const piece of pieces) at = other.includes(piece, at) ? other.indexOf(piece, at) + piece.length : Infinity;
      return at < Infinity && other.startsWith(pieces[0] ?? "") && other.endsWith(pieces.at(-1) ?? "");
    };
    return memo(this.byPattern, key, () =>
      unique([...this.byKey.keys()].filter(holds).flatMap((each) => this.named(each))),
    );
  }
}

/** Too little of it is known to tell what it names. */
export function isUnknown(key: string): boolean {
  return key.includes(HOLE) && key.replace(/^\w+:|\W/g, "").length < LEAST_TEXT;
}

function nearest(definitions: KeyDefinition[], from: string): KeyDefinition[] {
  // Of two that are as near, `orders/show` means the one with no further folder before it.
  const distanceTo = ({ path }: KeyDefinition): number => distanceBetween(from, path) + path.split("/").length / 100;
  const least = Math.min(...definitions.map(distanceTo));
  return definitions.filter((each) => distanceTo(each) === least);
}

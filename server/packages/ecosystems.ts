import { nameRulesOf } from "../languages/registry.ts";
import { cargo } from "./cargo.ts";
import type { Ecosystem } from "./ecosystem.ts";
import { go } from "./go.ts";
import { node } from "./node.ts";
import { python } from "./python.ts";

const BY_FAMILY = new Map(Object.entries({ javascript: node, python, go, rust: cargo }));

export function ecosystemOf(language: string | null): Ecosystem | undefined {
  return BY_FAMILY.get(nameRulesOf(language)?.family ?? "");
}

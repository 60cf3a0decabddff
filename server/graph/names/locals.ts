import type { LocalFact } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import { isNothing } from "../../syntax/trees.ts";
import type { SourceFile } from "../files/source-files.ts";
import type { Answer } from "../lookups.ts";
import { unique } from "../memo.ts";
import {
  anyOf,
  definitionsIn,
  inferred,
  instanceOf,
  type Location,
  type Resolution,
  type Resolver,
} from "../resolution.ts";
import type { Members } from "../types/members.ts";

/** Each member that is used on a variable counts 1, and 2 if its name has several words: libraries have `read` and `close` too. */
const LEAST_DUCK_EVIDENCE = 3;
const MAX_DUCK_FILES = 8;

/** Finds what variables and parameters hold. */
export class Locals {
  private readonly values = new WeakMap<LocalFact, Answer<Resolution[]>>();
  private readonly guesses = new WeakMap<LocalFact, Answer<Resolution[]>>();

  constructor(
    private readonly resolver: Resolver,
    private readonly members: Members,
  ) {}

  /** The declarations and assignments of a name that may be in force at a location. None if it is no local there. */
  reaching(name: string, { file, at }: Location): LocalFact[] {
    const reached = file.localsAt(name, at).filter(({ reachesFrom }) => reachesFrom <= at);
    if (reached.length < 2) return reached;
    const innermost = Math.max(...reached.map(({ scope }) => scope.start));
    const all = reached.filter(({ scope }) => scope.start === innermost);
    return all.slice(
      Math.max(
        0,
        all.findLastIndex((local) => local.at <= at && at < local.replacesUntil),
      ),
    );
  }

  /** All that these assignments to one variable may leave in it. */
  heldBy(assignments: LocalFact[], location: Location): Resolution[] {
    const { file, at } = location;
    const [first] = assignments;
    const held = anyOf(
      assignments.filter(({ value }) => !isNothing(value)),
      (local) => this.valueOf(local, file),
    );
    if (held.length > 0 || !first || !file.rules.isDynamic) return held;
    const all = file.localsAt(first.name, at).filter(({ scope }) => scope.start === first.scope.start);
    const declaration = all.findLast((local) => local.type && local.at <= at);
    if (declaration) return inferred(this.valueOf(declaration, file));
    return inferred(this.resolver.lookups.remember(this.guesses, first, () => this.byMembersUsed(first, file), []));
  }

  valueOf(local: LocalFact, file: SourceFile): Resolution[] {
    const { type, value, kind, at, scope } = local;
    // What is passed to a callback is found outside it, since its parameters may hide the names on the way.
    const from = kind === "parameter" ? scope.start : at;
    const find = (): Resolution[] =>
      type ? this.resolver.typed(type, { file, at }) : this.resolver.evaluate(value, { file, at: from - 1 });
    return this.resolver.lookups.remember(this.values, local, find, []);
  }

  /** The one type that has every member which is used on a variable, if those are enough to tell it from a library's. */
  private byMembersUsed({ name, scope }: LocalFact, file: SourceFile): Resolution[] {
    const { sources } = this.resolver;
    const used = unique(
      file.referencesOn(name).flatMap((reference) => (contains(scope, reference.at) ? reference.name : [])),
    );
    const evidence = used.length + used.filter((member) => /[a-z]_?[A-Z]|[a-z]_[a-z]/.test(member)).length;
    if (used.length < 2 || evidence < LEAST_DUCK_EVIDENCE) return [];
    const [rarest = ""] = used.toSorted(
      (a, b) => sources.having("defines", a, file).length - sources.having("defines", b, file).length,
    );
    if (sources.having("defines", rarest, file).length > MAX_DUCK_FILES) return [];
    const owners = unique(sources.definitionsOf(rarest, file).flatMap((member) => this.members.ownersOf(member)));
    const fitting = owners.filter(
      (type) =>
        !type.isExtension &&
        used.every((member) => definitionsIn(this.members.of(instanceOf(type), member)).length > 0),
    );
    return fitting.length === 1 ? fitting.map((type) => instanceOf(type)) : [];
  }
}

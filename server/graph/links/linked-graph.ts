import { groupBy } from "../../platform/group-by.ts";
import type { Steps } from "../../platform/steps.ts";
import type { KeyKind } from "../../protocol/links.ts";
import type { Confidence } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import type { Span, SymbolFact } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import { Budget } from "../budget.ts";
import { CallGraph, type Learnt } from "../call-graph.ts";
import type { DiskReader } from "../files/source-files.ts";
import { unique } from "../memo.ts";
import type { Route } from "../routes/route.ts";
import type { Link } from "../uses/outgoing.ts";
import { isAddressOnly, type SiteList, type UseSite } from "../uses/sites.ts";
import type { UseSearch } from "../uses/use-finder.ts";
import type { KeyDefinition } from "./definitions.ts";
import { ALL_KINDS, isKeyKind, KEY_KINDS } from "./key-kinds.ts";
import { type KeyUse, LinkTable } from "./link-table.ts";
import { type LinkedFiles, ValueReader } from "./value-reader.ts";

/** Why a key may have uses that are not known. */
export interface Doubts {
  kind: KeyKind;
  /** The places outside tests that name one of its kind, and do not show which. */
  unknown: UseSite[];
  unread: string[];
}

interface Kept extends Learnt {
  links?: { version: number; table: LinkTable } | undefined;
}

/** See `Match`. A test that holds an address may well request it. */
const LIKELIHOOD = { possible: 0.5, addressOnly: 0.3 };

/** The call graph, in which a place that names a key is a use of what defines it. */
export class LinkedGraph extends CallGraph {
  constructor(
    private readonly files: LinkedFiles,
    readDisk?: DiskReader,
    budget?: Budget,
    protected override readonly kept: Kept = { states: new Map() },
  ) {
    super(files.code, readDisk, budget, kept);
  }

  override charging(budget: Budget): LinkedGraph {
    return new LinkedGraph(this.files, this.readDisk, budget, this.kept);
  }

  /** For one partial answer. Files arrive in each of its pauses, and it would start afresh each time. */
  pinned(): LinkedGraph {
    return new LinkedGraph(this.files, this.readDisk, this.budget, { states: new Map(), isPinned: true });
  }

  protected override *sites(symbol: LocatedSymbol, search: UseSearch): Steps<SiteList> {
    const wantsCalls = search.role === "calls";
    const linked = this.linkedSites(symbol).filter(({ access }) => (access === "call") === wantsCalls);
    const registration = wantsCalls ? [] : this.registrationOf(symbol);
    return yield* this.merged(yield* super.sites(symbol, search), [...linked, ...registration], search.limit);
  }

  override links(path: string, span: Span, least: Confidence): Link[] {
    const plain = super.links(path, span, least);
    const named = plain.map(({ target }) => target);
    const linked = this.reading((table) =>
      table.usesIn(path, span, named).flatMap((use): Link[] => {
        const { line, confidence, access, link } = this.siteOf(use);
        const isCall = !isAddressOnly({ link, access });
        const isWanted = confidence === "resolved" || least === "possible";
        return isWanted ? [{ target: table.symbolOf(use.definition), line, confidence, isCall, access, link }] : [];
      }),
    );
    return [...plain, ...linked].sort((a, b) => a.line - b.line);
  }

  /** Whoever renders a template imports it. */
  override importers(path: string): string[] {
    const renderers = this.reading((table) =>
      table.definitionsIn("template", path).flatMap((each) => table.usesOf(each)),
    );
    return unique([...super.importers(path), ...renderers.map(({ naming }) => naming.path)]).sort();
  }

  override isCalledImplicitly(symbol: LocatedSymbol): boolean {
    return !symbol.isStandIn && super.isCalledImplicitly(symbol);
  }

  override dropCaches(): void {
    super.dropCaches();
    this.kept.links = undefined;
  }

  get routes(): Route[] {
    return this.reading((table) => table.routes);
  }

  mayBeRouted(path: string, symbol: Pick<SymbolFact, "name" | "kind" | "parent">): boolean {
    return this.reading((table) => table.mayBeRouted(path, symbol));
  }

  routesTo({ path, symbol }: LocatedSymbol): Route[] {
    if (!this.mayBeRouted(path, symbol)) return [];
    return this.routes.filter(({ handler }) => handler?.path === path && handler.symbol.start === symbol.start);
  }

  /** What a file defines that the index has no symbols for: templates, keys, tables and handlers that are written in place. */
  keysIn(path: string, kinds = ALL_KINDS): LocatedSymbol[] {
    return this.reading((table) => {
      const own = kinds.flatMap((kind) => table.definitionsIn(kind, path)).filter((each) => each.path === path);
      const standIns = own.filter(({ handler }) => handler?.isStandIn ?? true);
      return standIns.map((each) => table.symbolOf(each)).sort((a, b) => a.symbol.start - b.symbol.start);
    });
  }

  /** The definitions of a template, a table or another key that is a thing of its own, one list for each that has the name. */
  keysNamed(name: string, symbolKind?: string): LocatedSymbol[][] {
    return this.reading((table) => {
      for (const kind of ALL_KINDS.filter((each) => KEY_KINDS[each].symbol)) {
        if (symbolKind !== undefined && KEY_KINDS[kind].symbol !== symbolKind) continue;
        const things = groupBy(table.named(kind, name), ({ keys }) => keys[0]);
        if (things.size > 0) return [...things.values()].map((all) => this.mainFirst(all));
      }
      return [];
    });
  }

  isSpeltOut(kind: KeyKind, key: string): boolean {
    return this.reading((table) => table.isSpeltOut(kind, key));
  }

  /** All the places that define what a symbol of such a kind defines, as each language's file does for a message. */
  definitionsLike(symbol: LocatedSymbol): LocatedSymbol[] {
    if (!isKeyKind(symbol.symbol.kind)) return [];
    return this.reading((table) => {
      const [own] = table.definitionsOf(symbol);
      return own ? this.mainFirst(table.named(own.kind, own.keys[0] ?? "")) : [];
    });
  }

  /** Whether or not anything defines the key. */
  placesNaming(kind: KeyKind, key: string): UseSite[] {
    const naming = this.reading((table) => table.joined(kind)).filter(({ naming }) => naming.keys.includes(key));
    return naming.map(({ naming: { path, offset } }) => this.siteAt(path, offset));
  }

  /** For a symbol that keys lead to: why it may have more uses than are known. */
  doubtsAbout(symbol: LocatedSymbol): Doubts[] {
    return this.reading((table) =>
      unique(table.definitionsOf(symbol).map(({ kind }) => kind)).map((kind) => {
        const { unknown, unread } = table.doubtsAbout(kind);
        return { kind, unread, unknown: unknown.map(({ path, offset }) => this.siteAt(path, offset)) };
      }),
    );
  }

  private mainFirst(definitions: KeyDefinition[]): LocatedSymbol[] {
    const rankOf = ({ path, isMain }: KeyDefinition): number => (this.table.reader.isTest(path) ? 2 : isMain ? 0 : 1);
    return definitions.toSorted((a, b) => rankOf(a) - rankOf(b)).map((each) => this.table.symbolOf(each));
  }

  private linkedSites(symbol: LocatedSymbol): UseSite[] {
    return this.reading((table) => {
      const uses = table.definitionsOf(symbol).flatMap((definition) => table.usesOf(definition));
      const certainFirst = uses.toSorted((a, b) => Number(b.isCertain) - Number(a.isCertain));
      const sites = certainFirst.map((use) => this.siteOf(use));
      const byLine = groupBy(sites, ({ line, access, path }) => `${line} ${access} ${path}`);
      return [...byLine.values()].flatMap(([first]) => first ?? []);
    });
  }

  private siteOf({ naming: { path, offset, rule }, definition: { kind, name }, isCertain }: KeyUse): UseSite {
    const use = { access: rule.access ?? "call", link: { kind, key: name } } as const;
    const likelihood = (isCertain ? 1 : LIKELIHOOD.possible) * (isAddressOnly(use) ? LIKELIHOOD.addressOnly : 1);
    return { ...this.siteAt(path, offset), ...use, confidence: isCertain ? "resolved" : "possible", likelihood };
  }

  private siteAt(path: string, offset: number): UseSite {
    const { reader } = this.table;
    const enclosing = reader.holderOf(path, offset) ?? null;
    return {
      path,
      offset,
      line: reader.lineAt(path, offset),
      enclosing,
      confidence: "resolved",
      likelihood: 1,
      access: "read",
    };
  }

  /** A handler that is written in place is used by the function around it, as a named one is by the function that hands it over. */
  private registrationOf({ path, symbol, isStandIn }: LocatedSymbol): UseSite[] {
    const site = isStandIn && symbol.kind === "function" ? this.siteAt(path, symbol.start) : undefined;
    return site?.enclosing && site.enclosing.symbol.start < symbol.start ? [site] : [];
  }

  private *merged(plain: SiteList, linked: UseSite[], limit: number): Steps<SiteList> {
    const all: UseSite[] = [];
    for (const site of [...plain.sites, ...linked]) {
      all.push(this.withHolder(site));
      yield;
    }
    if (linked.length === 0) return { ...plain, sites: all };
    const sites = all.sort((a, b) => Number(a.confidence === "possible") - Number(b.confidence === "possible"));
    return { ...plain, sites: sites.slice(0, limit), truncated: plain.truncated || sites.length > limit };
  }

  /** A use in a template, or in a handler that is written in place, is that one's. */
  private withHolder(site: UseSite): UseSite {
    const { path, offset, enclosing } = site;
    const holder = this.keysIn(path, enclosing ? ["route"] : ["template", "route", "event"]).findLast(
      ({ symbol }) =>
        contains(symbol, offset) && symbol.start !== offset && symbol.start > (enclosing?.symbol.start ?? -1),
    );
    return holder ? { ...site, enclosing: holder } : site;
  }

  private reading<Result>(work: (table: LinkTable) => Result): Result {
    return this.index.reading(() => work(this.table));
  }

  /** It is kept, so the question that happens to come first must not pay for it. */
  private get table(): LinkTable {
    const { kept, index } = this;
    if (!kept.links || (kept.links.version !== index.version && !kept.isPinned)) {
      const reader = new ValueReader(this.files, new CallGraph(index, this.readDisk, new Budget(), kept));
      kept.links = { version: index.version, table: new LinkTable(reader, kept.links?.table) };
    }
    return kept.links.table;
  }
}

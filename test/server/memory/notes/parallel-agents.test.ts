// Agents work at random in the worktrees and branches of one repository, each checkout with a real daemon.
// Every function has a number in its body, and every text names the function that it was written for.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { INDEX_ROOT_HEADER } from "../../../../server/protocol/daemon.ts";
import { createBrain } from "../../../support/brain.ts";
import { runs } from "../../../support/fuzz.ts";
import { ANNOTATIONS } from "../../../support/memory.ts";
import { createRepository } from "../../../support/repository.ts";

const { seed: FIRST_SEED, numRuns: RUNS } = runs(2);
const TURNS = 40;
const FILES = ["users.js", "orders.js"];

interface Code {
  id: number;
  name: string;
  limit: number;
  file: string;
}

/** All are so alike that any one could pass for another after a rename and an edit. */
const sourceOf = ({ id, name, limit }: Code) =>
  `function ${name}(db, key) { const row = db.table${id}.find(key); if (!row || row.size > ${limit}) ` +
  `throw new Error("missing"); log.debug("found", key, row.kind${id}); return { ...row, read: Date.now() }; }\n`;

class Checkout {
  constructor(
    readonly team: Team,
    readonly root: string,
  ) {}

  git(...args: string[]) {
    return this.team.repository.git("-C", this.root, ...args);
  }

  read(path: string) {
    return existsSync(join(this.root, path)) ? readFileSync(join(this.root, path), "utf8") : "";
  }

  functions(): Code[] {
    const all = FILES.flatMap((file) =>
      [...this.read(file).matchAll(/function (\w+).*table(\d+).*> (\d+)/g)].map(([, name, id, limit]) => ({
        file,
        name,
        id: Number(id),
        limit: Number(limit),
      })),
    );
    // A merge leaves both versions of a function that both sides changed. The later name wins.
    const byName = all.toSorted((a, b) => Number(b.name.slice(3)) - Number(a.name.slice(3)));
    return all.filter((code) => byName.find(({ id }) => id === code.id) === code);
  }

  writeFunctions(all: Code[]) {
    for (const file of FILES) {
      const sources = all.filter((code) => code.file === file).map(sourceOf);
      writeFileSync(join(this.root, file), ["// Queries\n", ...sources].join(""));
    }
  }

  async call(method: string, path: string, body?: object) {
    const { brain, running } = this.team;
    if (!running.has(this.root)) await brain.text(["notes"], { cwd: this.root });
    running.add(this.root);
    const options = { token: true, headers: { [INDEX_ROOT_HEADER]: "1" } };
    const reply = await brain.api(this.root).call(method, `/api/v1${path}`, body, options);
    expect(reply.status, JSON.stringify(reply.body)).toBe(200);
    return reply.body;
  }

  /** The notes that are shown on code, by the number of their function. */
  async notes() {
    const { notes } = await this.call("GET", "/notes");
    const functions = this.functions();
    const shown = notes.filter(({ state }) => state !== "absent");
    const idOf = (note) => functions.find(({ file, name }) => file === note.file && name === note.symbol)?.id;
    for (const note of shown) for (const line of note.text.split("\n")) expect(line).toContain(`on ${idOf(note)},`);
    return Object.fromEntries(shown.map((note) => [idOf(note), note]));
  }

  async state() {
    const texts = Object.values(await this.notes()).flatMap(({ text }) => text.split("\n"));
    return { texts, file: this.read(ANNOTATIONS) };
  }

  commit(...paths: string[]) {
    this.git("add", ...paths);
    this.git("commit", "--quiet", "--allow-empty", "--message", "Work");
  }

  async saveAndCommit() {
    await this.call("POST", "/annotations/save");
    this.commit("--all");
  }

  /** Settles a conflict in the annotations file as a careful person would: every text of both sides stays. */
  merge(branch: string) {
    try {
      this.git("merge", "--quiet", "--no-commit", "--no-ff", branch);
    } catch {
      const [ours, theirs] = [2, 3].map((side) => JSON.parse(this.git("show", `:${side}:${ANNOTATIONS}`)));
      const texts = ours.symbol_definitions;
      for (const [key, text] of Object.entries(theirs.symbol_definitions)) {
        texts[key] = [...new Set(`${texts[key] ?? text}\n${text}`.split("\n"))].join("\n");
      }
      ours.fingerprints = { ...theirs.fingerprints, ...ours.fingerprints };
      mkdirSync(join(this.root, ".coderlm"), { recursive: true });
      writeFileSync(join(this.root, ANNOTATIONS), `${JSON.stringify(ours, null, 2)}\n`);
    }
    this.writeFunctions(this.functions());
    this.commit("--all");
  }

  async kill() {
    if (this.team.running.delete(this.root)) await this.team.brain.killDaemon(this.root);
  }
}

class Team {
  readonly repository = createRepository({ ".gitattributes": `*.js merge=union\n${ANNOTATIONS} -merge\n` });
  readonly brain = createBrain(this.repository.root);
  readonly running = new Set<string>();
  readonly main = new Checkout(this, this.repository.root);
  readonly checkouts = [this.main];
  /** The texts that were acknowledged, and that nobody has seen and replaced. */
  readonly standing = new Set<string>();
  readonly log: string[] = [];
  /** The functions whose notes were written in this turn. */
  readonly written = new Set<string>();
  private readonly dice: number[];
  private count = 0;

  constructor(seed: number) {
    this.dice = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: TURNS * 40 });
    this.main.writeFunctions([this.newFunction(), this.newFunction()]);
    this.main.commit("--all");
  }

  pick<Item>(items: Item[]): Item {
    return items[this.dice.pop() % items.length];
  }

  branches() {
    return this.repository.git("branch", "--format=%(refname:short)").split("\n");
  }

  private newFunction(): Code {
    return { id: ++this.count, name: `get${this.count}`, limit: 0, file: this.pick(FILES) };
  }

  private change(at: Checkout, changes: Partial<Code>) {
    const all = at.functions();
    const changed = Object.assign(this.pick(all), changes);
    this.log.push(`    #${changed.id} ${JSON.stringify(changes)}`);
    at.writeFunctions(all);
  }

  private async write(at: Checkout, { id, name, file }: Code, takesBack = false) {
    const seen = (await at.notes())[id];
    if (takesBack && !seen) return;
    const text = `Text ${++this.count} on ${id}, by an agent`;
    const subject = { target: `${file}::${name}`, if_version: seen?.version ?? "none" };
    await at.call("POST", takesBack ? "/notes/undefine" : "/notes/redefine", { ...subject, text });
    for (const line of seen?.text.split("\n") ?? []) this.standing.delete(line);
    if (!takesBack) this.standing.add(text);
    this.written.add(String(id));
    this.log.push(`    ${subject.target}: ${takesBack ? "none" : text}`);
  }

  readonly steps = {
    note: (at: Checkout) => this.write(at, this.pick(at.functions())),
    takeBack: (at: Checkout) => this.write(at, this.pick(at.functions()), true),
    addAndNote: (at: Checkout) => {
      const added = this.newFunction();
      at.writeFunctions([...at.functions(), added]);
      return this.write(at, added);
    },
    add: (at: Checkout) => at.writeFunctions([...at.functions(), this.newFunction()]),
    edit: (at: Checkout) => this.change(at, { limit: ++this.count }),
    rename: (at: Checkout) => this.change(at, { name: `get${++this.count}` }),
    save: (at: Checkout) => at.call("POST", "/annotations/save"),
    commit: (at: Checkout) => at.saveAndCommit(),
    // With no save, so that unsaved notes go along.
    switch: (at: Checkout) => {
      at.commit("--all");
      at.git("switch", "--quiet", "--create", `branch${++this.count}`, this.pick(this.branches()));
    },
    switchBack: (at: Checkout) => {
      const taken = this.checkouts.map((each) => each.git("branch", "--show-current"));
      const free = this.pick(this.branches().filter((branch) => !taken.includes(branch)));
      at.commit("--all");
      if (free) at.git("switch", "--quiet", free);
    },
    merge: async (at: Checkout) => {
      await at.saveAndCommit();
      at.merge(this.pick(this.branches()));
    },
    kill: async (at: Checkout) => {
      const saving = this.running.has(at.root) && at.call("POST", "/annotations/save").catch(() => {});
      await new Promise((resolve) => setTimeout(resolve, this.pick([0, 3, 10])));
      await at.kill();
      await saving;
    },
  };

  /** A worktree that is removed leaves its path to the next. */
  async replaceWorktree() {
    const root = this.repository.path(`../${this.pick(["one", "two"])}`);
    const old = this.checkouts.find((checkout) => checkout.root === root);
    await old?.saveAndCommit();
    await old?.kill();
    if (old) this.repository.git("worktree", "remove", "--force", root);
    else this.checkouts.push(new Checkout(this, root));
    this.repository.git("worktree", "add", "--quiet", "-b", `branch${++this.count}`, root, this.pick(this.branches()));
    return this.checkouts.find((checkout) => checkout.root === root);
  }

  async turn() {
    const isNew = this.pick([true, ...Array(6).fill(false)]);
    const chosen = isNew ? null : this.pick(this.checkouts);
    const before = new Map();
    for (const each of this.checkouts) before.set(each, await each.state());
    const at = chosen ?? (await this.replaceWorktree());
    this.log.push(`${at.root.split("/").at(-1)}${isNew ? ", new" : ""} on ${at.git("branch", "--show-current")}`);
    this.written.clear();
    // Brain sees nothing between the steps of a turn, unless one asks it.
    for (let left = this.pick([1, 2, 3]); left > 0; left--) {
      const step = this.pick([...Object.keys(this.steps), "note", "addAndNote"]);
      this.log.push(`  ${step}`);
      await this.steps[step](at);
    }
    for (const other of this.checkouts.filter((each) => each !== at)) {
      const [was, is] = [before.get(other), await other.state()];
      const differing = (one, another) => one.texts.filter((text) => !another.texts.includes(text));
      const isUnwritten = (text: string) => !this.written.has(/on (\d+)/.exec(text)[1]);
      expect(is.file).toBe(was.file);
      expect(differing(was, is).filter(isUnwritten)).toEqual([]);
      // An earlier write arrives late if its code has another name here, and this turn has shown which.
      expect(differing(is, was).filter((text) => isUnwritten(text) && !this.standing.has(text))).toEqual([]);
    }
  }
}

test.for(Array.from({ length: RUNS }, (_, run) => FIRST_SEED + run))(
  "seed %i: no checkout disturbs another, and in the end every text is on its own code",
  { timeout: 600_000 },
  async (seed, { onTestFailed }) => {
    const team = new Team(seed);
    onTestFailed(() => console.error(team.log.join("\n")));
    for (let turn = 0; turn < TURNS; turn++) await team.turn();

    for (const checkout of team.checkouts) await checkout.saveAndCommit();
    for (const branch of team.branches()) {
      team.main.merge(branch);
      await team.main.saveAndCommit();
    }
    const shown = Object.values(await team.main.notes()).flatMap(({ text }) => text.split("\n"));
    expect(team.standing.size).toBeGreaterThan(3);
    expect([...team.standing].filter((text) => !shown.includes(text))).toEqual([]);
  },
);

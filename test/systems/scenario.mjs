// Takes a project through what differs between operating systems, with the real program and whichever Node runs this.
// It needs no development dependency and no git: `node test/systems/scenario.mjs`.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const launcher = join(import.meta.dirname, "../../scripts/brain.cjs");
const scratch = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), "brain-system-")));
const project = join(scratch, "a project");
const env = { ...process.env, DOC_SERVE_HOME: join(scratch, "home") };
const state = (name) => join(project, ".claude/doc-serve", name);

// Wine's Node cannot make a stream of the descriptors that it inherits.
const say = (line) => fs.writeSync(1, `${line}\n`);

function write(path, text) {
  fs.mkdirSync(dirname(join(project, path)), { recursive: true });
  fs.writeFileSync(join(project, path), text);
}

function run(...args) {
  return spawnSync(process.execPath, [launcher, ...args], { cwd: project, env, encoding: "utf8", timeout: 300_000 });
}

function brain(...args) {
  const { status, stdout, stderr } = run(...args, "--json");
  assert.equal(status, 0, `brain ${args.join(" ")}\n${stdout}${stderr}`);
  return JSON.parse(stdout);
}

/** A slow machine may answer before it has read everything, and says so. */
function whole(...args) {
  for (;;) {
    const reply = brain(...args);
    if (!reply.partial) return reply;
  }
}

const found = (words) => whole("search", words, "--mode", "bm25").results.map(({ metadata }) => metadata.path);
const notes = () => brain("notes").notes.map(({ text }) => text);

const STEPS = {
  search() {
    write("src/cart.py", "def cart_total(prices):\r\n    return sum(prices)\r\n");
    write("src/till.py", "from cart import cart_total\r\n\r\ndef ring():\r\n    return cart_total([])\r\n");
    assert.equal(found("cart total")[0], "src/cart.py");
    assert.match(run("search", "cart total").stdout, /^src\/cart\.py:1/m);
    assert.equal(whole("callers", "cart_total", "--file", join("src", "cart.py")).callers[0].file, "src/till.py");
    assert.equal(whole("grep", "sum").matches[0].file, "src/cart.py");
  },
  edit() {
    write("src/new/refund.py", "def refund_quota():\n    pass\n");
    assert.deepEqual(found("quota"), ["src/new/refund.py"]);
    fs.renameSync(join(project, "src/new/refund.py"), join(project, "src/new/Refund.py"));
    write("src/new/Refund.py", "def refund_ceiling():\n    pass\n");
    // Wine 8 leaves the name as it was.
    const [name] = fs.readdirSync(join(project, "src/new"));
    assert.deepEqual([found("quota"), found("ceiling")], [[], [`src/new/${name}`]]);
  },
  notes() {
    brain("note", "cart_total", "Before tax");
    brain("tasks", "add", "Ship");
    assert.equal(brain("annotations", "save").saved.symbol_definitions, 1);
  },
  reset() {
    brain("reset", "--yes");
    assert.equal(brain("status").total_documents, 0);
    assert.equal(found("cart total")[0], "src/cart.py");
    assert.deepEqual(notes(), ["Before tax"]);
  },
  "an index of an older version"() {
    brain("stop");
    const db = new (createRequire(launcher)("libsql"))(state("index.db"));
    db.exec("UPDATE meta SET value = 'older' WHERE key = 'extractor'; DROP TABLE files");
    db.close();
    assert.equal(found("cart total")[0], "src/cart.py");
  },
  "a damaged index and a damaged memory.db"() {
    brain("stop");
    const databases = fs.readdirSync(scratch, { recursive: true }).filter((path) => /(memory|index)\.db$/.test(path));
    assert.equal(databases.length, 2);
    for (const path of databases) {
      for (const suffix of ["-wal", "-shm"]) fs.rmSync(join(scratch, path + suffix), { force: true });
      fs.writeFileSync(join(scratch, path), fs.readFileSync(join(scratch, path)).fill(0xff, 100, 9000));
    }
    assert.equal(found("cart total")[0], "src/cart.py");
    assert.match(brain("status").message, /was damaged, and is kept/);
    assert.deepEqual(notes(), ["Before tax"]);
  },
  "a program that the project holds is not run"() {
    brain("stop");
    for (const name of ["git.cmd", "git.bat"]) write(name, `@echo ran > "${join(scratch, "ran")}"\r\n`);
    assert.equal(found("cart total")[0], "src/cart.py");
    assert.ok(!fs.existsSync(join(scratch, "ran")));
  },
  async "stop --force"() {
    // A daemon that hangs for good when it is told to.
    brain("stop");
    const stuck = join(scratch, "stuck.cjs");
    fs.writeFileSync(
      stuck,
      'process.stdin.once("data", () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0));',
    );
    const daemon = spawn(process.execPath, ["--require", stuck, launcher, "start", "--foreground"], {
      cwd: project,
      env,
    });
    const ended = once(daemon, "exit");
    try {
      await Promise.race([once(daemon.stdout, "data"), ended]);
      await new Promise((resolve) => daemon.stdin.write("hang", resolve));
      assert.match(run("stop", "--timeout", "1").stderr, /Use --force/);
      const { status, pid } = brain("stop", "--force", "--timeout", "1");
      assert.deepEqual([status, pid], ["killed", daemon.pid]);
    } finally {
      daemon.kill("SIGKILL");
      await ended;
    }
    assert.equal(found("cart total")[0], "src/cart.py");
  },
};

try {
  for (const [name, step] of Object.entries(STEPS)) {
    await step();
    say(`ok on ${process.platform}: ${name}`);
  }
} catch (error) {
  say(`${error.stack}\n${run("logs", "--errors").stdout}`);
  process.exitCode = 1;
} finally {
  run("stop", "--force");
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
}

import { readFileSync } from "node:fs";
import { chromium, type Locator, type Page } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { createBrain } from "../support/brain.ts";
import { functionText } from "../support/memory.ts";
import { SHOP } from "../support/navigation.ts";
import { createRepository } from "../support/repository.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
const TO_DO = "need to be done";
const APP = {
  "cart.py": "def total():\n    return 1\n",
  "app.py":
    'from flask import Flask\nfrom cart import total\napp = Flask("shop")\n@app.get("/total")\ndef show():\n    return str(total())\n',
  "test_cart.py": "from cart import total\ndef test_total():\n    assert total()\n",
};

test("the page is served to anyone under a strict policy, and the project to nobody from another site", async () => {
  const brain = createBrain(createRepository(SHOP).root);
  const { url } = await brain.json(["ui"]);
  expect(url).toBe(`${brain.runtime().base_url}/ui`);
  const headers = { "sec-fetch-site": "cross-site" };
  expect((await fetch(url, { headers })).headers.get("content-security-policy")).toContain("default-src 'none'");
  expect((await fetch(new URL("/commands/notes", url), { method: "POST", headers })).status).toBe(403);
});

// .ci/browser runs these.
describe.runIf(process.env.TEST_CHROMIUM)("in a browser", () => {
  async function visit(url: string) {
    const browser = await chromium.launch({ executablePath: process.env.TEST_CHROMIUM });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const [requests, faults] = [[], []];
    page.on("request", (request) => requests.push(`${request.url()} ${request.headers().referer ?? ""}`));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await page.goto(url);
    return { page, requests, faults };
  }
  const heading = (page: Page, name: string) => page.getByRole("heading", { name }).first().waitFor();

  const press = (page: Page | Locator, name: string) => page.getByRole("button", { name }).first().press("Enter");
  const follow = (page: Page | Locator, name: string) =>
    page.getByRole("link", { name, exact: true }).first().press("Enter");
  const sees = (page: Page | Locator, text: string) => page.getByText(text).first().waitFor();

  test("leads by keyboard from a search to a symbol, what it reaches and back, with the token in no request's address", async () => {
    const repository = createRepository({ ...SHOP, [`src/${MARKUP}.ts`]: `// roundCents ${MARKUP}\n` });
    const brain = createBrain(repository.root, { BRAIN_REQUIRE_TOKEN: "1" });
    const { page, requests, faults } = await visit((await brain.json(["ui"])).url);
    await heading(page, "The most central files");
    await page.keyboard.type("/checkout\n");
    await heading(page, "matches");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await follow(page.getByLabel("What it uses"), "Cart.total");
    for (const [link, title] of [
      ["What depends on it", "What depends on Cart.total"],
      ["How it is reached", "From the entry points to Cart.total"],
    ]) {
      await follow(page, link);
      await heading(page, title);
      await page.goBack();
      await expect.poll(() => page.evaluate("document.activeElement.textContent")).toBe(link);
    }
    await page.keyboard.type("/onerror\n");
    await page.locator("pre", { hasText: MARKUP }).waitFor();

    const { token, base_url } = brain.runtime();
    const log = readFileSync(brain.statePath("logs/server.log"), "utf8");
    expect([page.url(), ...requests, log].join()).not.toContain(token);
    expect(log).not.toContain("page state");
    expect(requests.filter((request) => !request.startsWith(base_url))).toEqual([]);
    expect(faults).toEqual([]);
  });

  test("reviews a branch by definition, and follows an edit", async () => {
    const repository = createRepository(APP);
    repository.git("switch", "--quiet", "--create", "rounding");
    repository.write("cart.py", APP["cart.py"].replace("return 1", "return 2"));
    repository.commit();
    const brain = createBrain(repository.root);
    await brain.text(["note", "total", "In cents"]);
    const { page } = await visit((await brain.json(["ui"])).url);
    await heading(page, "Changed on this branch");
    await follow(page, "Review them");
    const card = page.getByRole("region", { name: "cart.py" });
    expect(await card.locator("del, ins").first().innerText()).toBe("    return 1");
    await sees(card, "In cents");
    await card.locator("summary").press("Enter");
    for (const reached of ["GET /total", "test_total"]) await sees(card, reached);

    repository.write("cart.py", APP["cart.py"].replace("def total", "def amount"));
    await heading(page, "Broken: total is now amount");
    await sees(card, "return str(total())");
    await sees(card, "1 dependent, 1 route and 1 test file");

    repository.write("cart.py", "LIMIT = 3\n");
    await heading(page, "Broken: total is gone");
    await sees(card, "1 dependent, 1 route and 1 test file");
    expect(await page.getByRole("alert").count()).toBe(0);
  });

  test("an address outlasts edits and a restart, a name leads to its definition, and a shared one to a list", async () => {
    const long = `"""\n${"prose\n".repeat(400)}"""\n${"\n".repeat(290)}x = 1\n`;
    const repository = createRepository({ ...APP, "a,b.py": "@cached\ndef total():\n    pass\n", "long.py": long });
    const brain = createBrain(repository.root);
    const { url } = await brain.json(["ui"]);
    const { page } = await visit(`${url}#/symbol?name=show&file=app.py&line=5`);
    await heading(page, "History");
    await page.locator("pre").getByRole("link", { name: "total", exact: true }).click();
    await sees(page.locator("pre"), "return");
    repository.write("cart.py", `def other():\n    pass\n\n${APP["cart.py"]}`);
    await brain.text(["stop"]);
    await sees(page.getByRole("alert"), "Brain is not running");
    expect(await brain.json(["ui"])).toEqual({ url });
    await sees(page, "cart.py:4");
    await page.reload();
    await heading(page, "total");

    await page.goto(`${url}#/impact?name=total`);
    await heading(page, "Which total do you mean? (2)");
    await page.getByRole("listitem").filter({ hasText: "a,b.py" }).getByRole("link").click();
    await press(page, "Show");
    await follow(page, "total");
    await sees(page.locator("pre"), "@cached");
    await page.goto(`${url}#/symbol?name=src/nowhere.py`);
    await heading(page, "No file or route is called src/nowhere.py");

    await page.goto(`${url}#/file?file=long.py&line=693`);
    const marked = page.locator(".marked");
    expect(await marked.locator(".hljs-number").innerText()).toBe("1");
    await expect.poll(async () => (await marked.boundingBox()).y).toBeLessThan(page.viewportSize().height);
    const top = await page.evaluate("scrollY");
    await page.evaluate("location.assign('#/tasks')");
    await heading(page, "Tasks");
    await page.goBack();
    await expect.poll(() => page.evaluate("scrollY")).toBe(top);
  });

  test("says so when the daemon hangs, and goes on when it does", async () => {
    const brain = createBrain(createRepository(APP).root);
    const { page } = await visit((await brain.json(["ui"])).url);
    await heading(page, "The most central files");
    const { pid } = brain.runtime();
    process.kill(pid, "SIGSTOP");
    await sees(page, "Brain does not answer").finally(() => process.kill(pid, "SIGCONT"));
    await page.getByRole("alert").waitFor({ state: "detached" });
  });

  test("writes, corrects and restores a note, and adds, starts and filters tasks, in a shared daemon of two projects", async () => {
    const [repository, other] = [createRepository(APP), createRepository(SHOP, { name: "other" })];
    const brain = createBrain(repository.root, { BRAIN_MODE: "shared" });
    await brain.text(["tasks", "add", "Of the other project"], { cwd: other.root });
    const { url } = await brain.json(["ui"]);
    const { page, faults } = await visit(`${url}#/symbol?name=total`);
    await press(page, "Add a note");
    await page.keyboard.type(MARKUP);
    await follow(page, "notes");
    await heading(page, "All notes (0)");
    await page.goBack();
    await press(page, "Save");
    await sees(page.getByRole("status"), "Saved the note");

    await follow(page, "project");
    repository.write("cart.py", APP["cart.py"].replace("return 1", "return 2"));
    await heading(page, "Outdated notes (1)");
    await sees(page, MARKUP);
    await press(page, "Edit");
    await page.getByLabel("Note", { exact: true }).fill("Two");
    await page.keyboard.press("Control+Enter");
    await heading(page, "Outdated notes (0)");
    await expect.poll(() => repository.read(".coderlm/annotations.json")).toContain("Two");
    await follow(page, "notes");
    await press(page, "Earlier texts");
    await press(page, "Restore");
    await expect.poll(() => brain.text(["notes"])).toContain(MARKUP);

    await follow(page, "tasks");
    await press(page, "Add a task");
    await page.keyboard.type("Round once");
    await press(page, "Save");
    await press(page, "Start");
    await brain.text(["tasks", "add", "From an agent"]);
    await heading(page, "Open tasks (2)");
    await follow(page, "In progress");
    await heading(page, "In progress tasks (1)");
    expect(await brain.text(["tasks"])).toContain("[in-progress] Round once");
    expect(faults).toEqual([]);
  });

  test("reaches every hit, note and task, and is no wider than a phone", async () => {
    const functions = Array.from({ length: 70 }, (_, n) => [`f${n}.py`, `def price${n}():\n    return "price"\n`]);
    const brain = createBrain(createRepository(Object.fromEntries(functions)).root);
    const { url } = await brain.json(["ui"]);
    const post = (name: string, input: object) => brain.api().post(`/commands/${name}`, { input, terminal: null });
    for (const [file] of functions) {
      await post("note", { target: file, text: `https://example.org/${"x".repeat(420)}` });
      await post("tasks add", { title: file });
    }
    const { page } = await visit(url);
    await page.setViewportSize({ width: 375, height: 700 });
    for (const view of ["search?query=price", "notes", "tasks"]) {
      await page.goto(`${url}#/${view}`);
      const shown = async () => {
        const [more] = await page.getByRole("button", { name: "Show more" }).all();
        await more?.press("Enter", { timeout: 1000 }).catch(() => {});
        return page.locator("main article").count();
      };
      await expect.poll(shown, { interval: 300 }).toBe(70);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);
    }
  });

  test("shows both texts if an agent has changed a note, reaches a renamed one, and removes one with an undo", async () => {
    const code = (name: string) => `${functionText(name)}class Job {\n  run() {}\n}\n`;
    const repository = createRepository({ "a.ts": code("run") });
    const brain = createBrain(repository.root);
    await brain.text(["note", "a.ts:1", "First"]);
    await brain.text(["note", "Job.run", "Of the job"]);
    const texts = async () => (await brain.json(["notes"])).notes.map(({ symbol, text }) => `${symbol}: ${text}`);
    const { page } = await visit(`${(await brain.json(["ui"])).url}#/notes`);
    await press(page, "Edit");

    repository.write("a.ts", code("start"));
    await heading(page, "a.ts::start");
    await brain.text(["note", "start", "An agent's"]);
    await page.getByLabel("Note", { exact: true }).fill("Mine");
    await press(page, "Save");
    expect(await page.getByRole("alert").innerText()).toContain("An agent's\nYours: Mine");
    expect(await texts()).toEqual(["start: An agent's", "run: Of the job"]);
    await press(page, "Save");
    await sees(page.getByRole("status"), "Saved the note");
    expect(await texts()).toEqual(["start: Mine", "run: Of the job"]);

    await clickTwice(page, "Remove", "All notes (1)");
    await page.getByRole("button", { name: "Undo" }).click();
    await heading(page, "All notes (2)");
    expect(await texts()).toEqual(["start: Mine", "run: Of the job"]);
  });

  test("closes one task, leaves its other fields as an agent wrote them, and reopens it with an undo", async () => {
    const brain = createBrain(createRepository(SHOP).root);
    await brain.text(["tasks", "add", "Older\ntask"]);
    const { id } = await brain.json(["tasks", "add", "Two\r\nlines"]);
    const { page } = await visit(`${(await brain.json(["ui"])).url}#/tasks`);
    await heading(page, "Open tasks (2)");
    await brain.text(["tasks", "update", id, "--description", "An agent's"]);

    await clickTwice(page, "Close", "Open tasks (1)");
    const kept = { title: "Two\r\nlines", description: "An agent's" };
    expect((await brain.json(["tasks"])).tasks).toMatchObject([{ ...kept, status: "complete" }, { status: TO_DO }]);
    await page.getByRole("button", { name: "Undo" }).click();
    await heading(page, "Open tasks (2)");
    expect(await brain.json(["tasks", "show", id])).toMatchObject({ ...kept, status: TO_DO });
  });

  /** A double click whose second half comes after the page has changed. */
  async function clickTwice(page: Page, name: string, changedHeading: string) {
    await page.getByRole("button", { name }).first().click();
    await heading(page, changedHeading);
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
  }
});

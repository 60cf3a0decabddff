import { readFileSync } from "node:fs";
import { chromium, type Page } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { createBrain } from "../support/brain.ts";
import { functionText } from "../support/memory.ts";
import { SHOP } from "../support/navigation.ts";
import { createRepository } from "../support/repository.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
const TO_DO = "need to be done";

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

  test("leads by keyboard from a search to a symbol, its graphs and back, with the token in no request's address", async () => {
    const repository = createRepository({ ...SHOP, [`src/${MARKUP}.ts`]: `// roundCents ${MARKUP}\n` });
    const brain = createBrain(repository.root, { BRAIN_REQUIRE_TOKEN: "1" });
    const { page, requests, faults } = await visit((await brain.json(["ui"])).url);
    await page.keyboard.type("checkout\n");
    await heading(page, "matches");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.getByLabel("What it uses").getByRole("link", { name: "Cart.total" }).press("Enter");
    await heading(page, "Cart.total");
    for (const link of ["What depends on it", "How it is reached"]) {
      await page.getByRole("link", { name: link }).press("Enter");
      await page.locator("svg a", { hasText: "Cart.total" }).waitFor();
      await page.goBack();
    }
    await page.keyboard.type("/onerror\n");
    await page.locator("pre", { hasText: MARKUP }).waitFor();

    const { token, base_url } = brain.runtime();
    const log = readFileSync(brain.statePath("logs/server.log"), "utf8");
    expect([page.url(), ...requests, log].join()).not.toContain(token);
    expect(requests.filter((request) => !request.startsWith(base_url))).toEqual([]);
    expect(faults).toEqual([]);
  });

  test("corrects an outdated note and closes a task, in a shared daemon", async () => {
    const repository = createRepository(SHOP);
    const brain = createBrain(repository.root, { BRAIN_MODE: "shared" });
    await brain.text(["note", "Cart", "About the class"]);
    await brain.text(["note", "checkout", MARKUP]);
    await brain.text(["tasks", "add", "Round once"]);
    const [{ file }] = (await brain.json(["notes", "checkout"])).notes;
    repository.write(file, repository.read(file).replace("cart.total(0)", "cart.total(1)"));
    const { page, faults } = await visit((await brain.json(["ui"])).url);

    await page.getByRole("link", { name: "notes" }).click();
    await heading(page, "has changed (1)");
    expect(await page.locator("main textarea").first().inputValue()).toBe(MARKUP);
    await page.locator("main textarea").first().fill("Takes one off");
    await page.getByRole("button", { name: "Save as current" }).click();
    await heading(page, "Current notes (2)");
    await expect.poll(() => repository.read(".coderlm/annotations.json")).toContain("Takes one off");

    await page.getByRole("link", { name: "tasks" }).click();
    await page.getByRole("button", { name: "Close" }).click();
    await heading(page, "Closed tasks (1)");
    expect(await brain.text(["tasks"])).toContain("[complete] Round once");
    expect(faults).toEqual([]);
  });

  test("shows both texts if an agent has changed a note, reaches a renamed one, and removes one with an undo", async () => {
    const code = (name: string) => `${functionText(name)}class Job {\n  run() {}\n}\n`;
    const repository = createRepository({ "a.ts": code("run") });
    const brain = createBrain(repository.root);
    await brain.text(["note", "a.ts:1", "First"]);
    await brain.text(["note", "Job.run", "Of the job"]);
    const texts = async () => (await brain.json(["notes"])).notes.map(({ symbol, text }) => `${symbol}: ${text}`);
    const { page } = await visit((await brain.json(["ui"])).url);
    await page.getByRole("link", { name: "notes" }).click();
    await heading(page, "Current notes (2)");

    repository.write("a.ts", code("start"));
    await brain.text(["note", "start", "An agent's"]);
    await page.locator("main textarea").first().fill("Mine");
    await page.getByRole("button", { name: "Save" }).first().press("Enter");
    expect(await page.getByRole("alert").innerText()).toContain("An agent's\nYours: Mine");
    expect(await texts()).toEqual(["start: An agent's", "run: Of the job"]);
    await page.getByRole("button", { name: "Save" }).first().press("Enter");
    await heading(page, "a.ts::start");
    expect(await texts()).toEqual(["start: Mine", "run: Of the job"]);

    await clickTwice(page, "Remove", "Current notes (1)");
    await page.getByRole("button", { name: "Undo" }).click();
    await heading(page, "Current notes (2)");
    expect(await texts()).toEqual(["start: Mine", "run: Of the job"]);
  });

  test("closes one task, leaves its other fields as an agent wrote them, and reopens it with an undo", async () => {
    const brain = createBrain(createRepository(SHOP).root);
    await brain.text(["tasks", "add", "Older\ntask"]);
    const { id } = await brain.json(["tasks", "add", "Two\r\nlines"]);
    const { page } = await visit((await brain.json(["ui"])).url);
    await page.getByRole("link", { name: "tasks" }).click();
    await heading(page, "Open tasks (2)");
    await brain.text(["tasks", "update", id, "--description", "An agent's"]);

    await clickTwice(page, "Close", "Closed tasks (1)");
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

import { readFileSync } from "node:fs";
import { chromium, type Page } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { createBrain } from "../support/brain.ts";
import { SHOP } from "../support/navigation.ts";
import { createRepository } from "../support/repository.ts";

const MARKUP = "<img src=x onerror=alert(1)>";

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
});

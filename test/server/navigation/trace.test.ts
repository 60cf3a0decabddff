import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const FILES = {
  "go.mod": "module shop\n",
  "main.go": `package main
type Store interface{ Save() }
type Disk struct{}
func (Disk) Save() { write() }
func write() {}
func main() { pay(Disk{}); retry(notify) }
func pay(s Store) { s.Save() }
func retry(f func()) { f() }
func notify() { send() }
func send() {}
type Command struct{ Run func() }
func build() Command { return Command{Run: serve} }
func execute(c Command) { c.Run() }
func serve() {}
`,
  "main_test.go": "package main\nfunc TestBoth(t *testing.T) { send(); write() }\n",
};

const hopsOf = ({ hops }) =>
  hops.map(({ line, how, to, confidence }) => `${line} ${how} ${to.name}${confidence === "possible" ? "?" : ""}`);

test("a path passes through interfaces and functions that are handed over, and marks a guess", async () => {
  const { get } = await explore(FILES);
  const path = async (from, to) => hopsOf((await get("/trace", { from, to })).paths[0]);
  expect(await path("main", "write")).toEqual([
    "6 calls pay",
    "7 calls Store.Save",
    "4 dispatches Disk.Save",
    "4 calls write",
  ]);
  expect(await path("main", "send")).toEqual(["6 passes notify", "9 calls send"]);
  expect(await path("execute", "serve")).toEqual(["13 calls Command.Run", "12 holds serve?"]);
  expect((await get("/trace", { from: "execute", to: "serve", format: "text" })).text).toContain(
    "main.go:12  Command.Run may hold serve  (a guess)",
  );
});

test("with no path, it says how far each end reaches", async () => {
  const { get } = await explore(FILES);
  expect(await get("/trace", { from: "notify", to: "write" })).toMatchObject({
    paths: [],
    truncated: false,
    from_reaches: { count: 1, farthest: [{ name: "send" }] },
    to_is_reached_by: { farthest: expect.arrayContaining([expect.objectContaining({ name: "main" })]) },
  });
});

test("with one symbol, it starts from the entry points and not from tests", async () => {
  const { get } = await explore(FILES);
  const { paths } = await get("/trace", { from: "send" });
  expect(paths.map(({ entry }) => entry)).toEqual(["the program's start"]);
  expect(hopsOf(paths[0])).toEqual(["6 passes notify", "9 calls send"]);
});

test("without a path, it names the calls at which it lost the way", async () => {
  const { get } = await explore({
    "a.py": "def start(hooks):\n    step(hooks[0])\ndef step(hook):\n    len([])\n    hook()\ndef finish(): pass\n",
  });
  const ends = { from: "start", to: "finish" };
  expect((await get("/trace", ends)).lost_at).toMatchObject([{ from: { name: "step" }, name: "hook", line: 5 }]);
  expect((await get("/trace", { ...ends, format: "text" })).text).toContain("a.py:5  in step: hook()");
});

// biome-ignore-all lint/suspicious/noTemplateCurlyInString: it is source code under test
import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const lines = (...all) => `${all.join("\n")}\n`;

/** For each name, its uses through keys: `file:line`, the access unless it is a call, and `?` if it is only possible. */
async function linksTo(get, names) {
  const entries = [];
  for (const name of names) {
    const { callers, references } = await get("/symbols/callers", { name });
    const uses = [...callers, ...references].filter(({ link }) => link);
    const shown = uses.map(
      ({ file, line, access, confidence }) =>
        `${file.split("/").at(-1)}:${line}${access === "call" ? "" : ` ${access}`}${confidence === "possible" ? "?" : ""}`,
    );
    entries.push([name, shown.sort().join(", ")]);
  }
  return Object.fromEntries(entries);
}

const API = lines(
  '@app.get("/api/birds")',
  "def birds(): pass",
  '@app.post("/api/birds")',
  "def hatch(): pass",
  '@app.get("/api/birds/{id}")',
  "def bird(): pass",
  '@app.delete("/api/birds/{id}")',
  "def release(): pass",
  '@app.post("/api/birds/{id}/feed")',
  "def feed(): pass",
  '@app.post("/api/birds/{id}/ring")',
  "def ring(): pass",
  '@app.get("/{rest:path}")',
  "def page(): pass",
);

const APPLICATIONS = {
  "fetch, with holes, queries and conditions": [
    {
      "api.py": API,
      "web/a.ts": lines(
        'const ROOT = "/api";',
        "const PATHS = { birds: `${ROOT}/birds` };",
        "export const all = (query) => fetch(`${PATHS.birds}${query ? `?${query}` : ''}`);",
        'export const add = () => fetch(ROOT + "/birds", { method: "POST" });',
        'export const either = (id, gone) => fetch(`/api/birds/${id}`, { method: gone ? "DELETE" : "GET" });',
        'export const act = (bird) => fetch(`/api/birds/${bird.id}/${bird.next}`, { method: "POST" });',
        'export const other = () => fetch("https://birds.example/api/birds");',
        '// fetch("/api/birds")',
        'export const missing = () => [fetch("/api/nests"), new Map().get("birds")];',
      ),
    },
    {
      birds: "a.ts:3",
      hatch: "a.ts:4",
      bird: "a.ts:5?",
      release: "a.ts:5?",
      feed: "a.ts:6?",
      ring: "a.ts:6?",
      page: "",
    },
  ],
  "wrappers, in several files, and axios": [
    {
      "api.py": API,
      "web/http.ts": lines(
        'const base = () => window.BASE + "/api";',
        "export function send(method, path) { return fetch(`${base()}${path}`, { method }); }",
        'export const client = axios.create({ baseURL: "/api/birds" });',
      ),
      "web/birds.ts": lines(
        'import { client, send } from "./http.ts";',
        'function post(path) { return send("POST", path); }',
        "function act(id, action) { return post(`/birds/${id}/${action}`); }",
        'export const list = () => send<{ id: number; name: string }[]>("GET", "/birds");',
        'export const add = () => post("/birds");',
        'export const feed = (id) => act(id, "feed");',
        "export const remove = (id) => client.delete(`/${id}`);",
      ),
      "web/package.json": "{}\n",
      "web/src/base.ts": lines(
        "export function withBase(path) {",
        '  if (!window.BASE) return "/";',
        "  return `${location.protocol}//${location.host}${path}`;",
        "}",
      ),
      "web/src/One.vue": lines(
        "<script setup>",
        'import { withBase } from "@/base";',
        'const one = (id) => fetch(`${withBase("/api")}/birds/${id}`);',
        "const two = () => fetch(`${location.protocol}//${location.host}/api/birds/2`);",
        "</script>",
      ),
    },
    {
      birds: "birds.ts:4",
      hatch: "birds.ts:5",
      "api.py::feed": "birds.ts:6",
      ring: "",
      release: "birds.ts:7",
      bird: "One.vue:3, One.vue:4",
    },
  ],
  "a server's own client and its calls to others": [
    {
      "api.py": API,
      "tests/test_api.py": lines(
        "def test_feed(client, id):",
        '    url = f"/api/birds/{id}/feed"',
        "    client.post(url)",
        '    client.get("/api/birds/{}".format(id))',
      ),
      "sync.py": lines("def pull(settings):", '    requests.get(f"{settings.peer}/api/birds")'),
      "api_test.go": lines(
        "package api",
        'import ("fmt"; "net/http/httptest")',
        'func TestRing(t *testing.T) { httptest.NewRequest(http.MethodPost, fmt.Sprintf("/api/birds/%d/ring", 1), nil) }',
      ),
    },
    { feed: "test_api.py:3", bird: "test_api.py:4", birds: "sync.py:2?", ring: "api_test.go:3" },
  ],
  "forms and links": [
    {
      "api.py": API,
      "templates/list.html": lines(
        '<a href="/api/birds/{{ bird.id }}">{% block name %}{% endblock %}</a>',
        '<form action="/api/birds" method="post"></form>',
        '<button hx-delete="/api/birds/{{ bird.id }}"></button>',
        "<a href=\"{{ url_for('birds') }}\"></a>",
      ),
      "Nav.tsx": "export const Nav = ({ id }) => <a href={`/api/birds/${id}`}>One</a>;\n",
    },
    {
      bird: "Nav.tsx:1 read, list.html:1 read",
      hatch: "list.html:2",
      release: "list.html:3",
      birds: "list.html:4 read",
    },
  ],
  Django: [
    {
      "aviary/urls.py": lines(
        "from django.urls import path",
        "from aviary import views",
        'urlpatterns = [path("birds/<int:id>/", views.show, name="bird")]',
      ),
      "aviary/views.py": lines(
        "from aviary.models import Bird",
        "from aviary.tasks import count, hatched",
        "def show(request, id):",
        "    bird = Bird.objects.get(id=id)",
        "    count.delay()",
        "    hatched.send(sender=Bird)",
        "    Bird.objects.filter(id=id).update(seen=True)",
        '    return render(request, "aviary/show.html")',
      ),
      "aviary/models.py": lines(
        "from django.db import models",
        "class Bird(models.Model):",
        "    seen = models.BooleanField()",
      ),
      "aviary/tasks.py": lines(
        "hatched = Signal()",
        "@shared_task",
        "def count(): pass",
        "@receiver(hatched)",
        "def announce(): pass",
        "def weigh(): pass",
        "hatched.connect(weigh)",
        'def later(app): app.send_task("aviary.tasks.count")',
      ),
      "aviary/templates/aviary/show.html": lines('{% extends "base.html" %}', "<a href=\"{% url 'bird' 1 %}\"></a>"),
      "aviary/templates/base.html": "{% block body %}{% endblock %}\n",
      "aviary/tests/test_show.py": lines(
        "def test_show(client):",
        '    url = reverse("bird", args=[1])',
        "    client.get(url)",
      ),
    },
    {
      "views.show": "show.html:2 read, test_show.py:3",
      "aviary/show": "views.py:8",
      base: "show.html:1",
      count: "tasks.py:8, views.py:5",
      announce: "views.py:6",
      weigh: "views.py:6",
      aviary_bird: "views.py:4 read, views.py:7 write",
    },
  ],
  Rails: [
    {
      "config/routes.rb": lines("Rails.application.routes.draw do", "  resources :birds", "end"),
      "config/locales/en.yml": lines("en:", "  birds:", "    index:", "      title: Birds"),
      "app/models/bird.rb": lines(
        "class Bird < ApplicationRecord",
        "  def ring",
        "    update! ringed: true",
        "  end",
        "end",
      ),
      "app/jobs/count_job.rb": lines("class CountJob < ApplicationJob", "  def perform; end", "end"),
      "app/controllers/birds_controller.rb": lines(
        "class BirdsController < ApplicationController",
        "  def index; Bird.all; end",
        "  def show; end",
        "  def create",
        "    CountJob.set(wait: 5).perform_later",
        "    render :index",
        "  end",
        "  def destroy; @bird.destroy; end",
        "end",
      ),
      "app/views/birds/index.html.erb": lines(
        '<%= t ".title" %>',
        '<%= render "row", bird: bird %>',
        '<%= link_to "One", bird_path(bird), class: "link" %>',
        '<%= button_to "Release", bird_path(bird), method: :delete %>',
        "<%= form_with url: birds_path do |form| %><% end %>",
      ),
      "app/views/birds/_row.html.erb": "<p></p>\n",
      "app/views/admin/birds/_row.html.erb": "<p></p>\n",
      "test/birds_test.rb": lines(
        "class BirdsTest",
        '  test "adds" do',
        "    post birds_url, params: { a: 1 }",
        "  end",
        "end",
      ),
    },
    {
      "BirdsController.show": "index.html.erb:3 read",
      "BirdsController.create": "birds_test.rb:3, index.html.erb:5",
      "BirdsController.destroy": "index.html.erb:4",
      "BirdsController.index": "",
      "views/birds/index": "birds_controller.rb:2, birds_controller.rb:6",
      "views/birds/_row": "index.html.erb:2",
      "admin/birds/_row": "",
      "CountJob.perform": "birds_controller.rb:5",
      "birds.index.title": "index.html.erb:1 read",
      "app/models/bird.rb::Bird": "",
    },
  ],
  Laravel: [
    {
      "routes/web.php": lines(
        "<?php",
        "use Illuminate\\Support\\Facades\\Route;",
        "use App\\BirdController;",
        "Route::get('/birds/{id}', [BirdController::class, 'show'])->name('birds.show');",
      ),
      "app/BirdController.php": lines(
        "<?php namespace App;",
        "class BirdController {",
        "  public function show($id) {",
        "    CountBirds::dispatch();",
        "    event(new Hatched($id));",
        "    Bird::create(['name' => __('birds.new')]);",
        "    return view('birds.show');",
        "  }",
        "}",
      ),
      "app/Bird.php": "<?php namespace App;\nclass Bird extends Model { protected $table = 'flock'; }\n",
      "app/Hatched.php": "<?php namespace App;\nclass Hatched {}\n",
      "app/CountBirds.php": "<?php namespace App;\nclass CountBirds { public function handle() {} }\n",
      "app/Listeners/Announce.php":
        "<?php namespace App;\nclass Announce { public function handle(Hatched $event) {} }\n",
      "lang/en/birds.php": lines("<?php", "return [", "    'new' => 'New bird',", "];"),
      "resources/views/birds/show.blade.php": lines(
        "@include('parts.wing')",
        "<a href=\"{{ route('birds.show', 1) }}\"></a>",
      ),
      "resources/views/parts/wing.blade.php": "<p></p>\n",
      "tests/BirdTest.php":
        '<?php\nclass BirdTest { public function test_show() { $this->getJson("/birds/{$bird->id}"); } }\n',
    },
    {
      "BirdController.show": "BirdTest.php:2, show.blade.php:2 read",
      "CountBirds.handle": "BirdController.php:4",
      "Announce.handle": "BirdController.php:5",
      flock: "BirdController.php:6 write",
      "birds:new": "BirdController.php:6 read",
      "views/birds/show": "BirdController.php:7",
      "parts/wing": "show.blade.php:1",
    },
  ],
  "MediatR and Spring": [
    {
      "Birds.cs": lines(
        "class Feed : IRequest {}",
        "class FeedHandler : IRequestHandler<Feed> { public Task Handle(Feed command) { return null; } }",
        "class Ring : IRequest {}",
        "class RingHandler : IRequestHandler<Ring> { public Task Handle(Ring command) { return null; } }",
        "class Api {",
        "  void One(IMediator bus) { bus.Send(new Feed { Grams = 1 }); }",
        "  void Two(IMediator bus, Ring ring) { bus.Send(ring); }",
        "  void Three(Outbox outbox) { outbox.Save(new FledEvent()); }",
        "}",
        "class FledEvent {}",
        "class Search { public Task Handle(FledEvent fled) { return null; } }",
      ),
      "Birds.java": lines(
        "class BirdEvent {}",
        "class Hatched extends BirdEvent {}",
        "class Log { @EventListener void any(BirdEvent event) {} @EventListener void one(Hatched event) {} }",
        "class Nest { void hatch() { publisher.publishEvent(new Hatched()); } }",
      ),
    },
    {
      "FeedHandler.Handle": "Birds.cs:6",
      "RingHandler.Handle": "Birds.cs:7",
      "Search.Handle": "Birds.cs:8?",
      "Log.any": "Birds.java:4",
      "Log.one": "Birds.java:4",
    },
  ],
  "emitters, queues and tRPC": [
    {
      "package.json": '{ "dependencies": { "@trpc/server": "11" } }\n',
      "work.ts": lines(
        'import { Queue, Worker } from "bullmq";',
        'export const mailQueue = new Queue("mail");',
        "function deliver() {}",
        'new Worker("mail", deliver);',
        "export function announce() {}",
        "export function complain() {}",
      ),
      "app.ts": lines(
        'import { announce, complain, mailQueue } from "./work.ts";',
        'const HATCHED = "hatched";',
        "bus.on(HATCHED, announce);",
        'bus.on("error", complain);',
        'export function hatch() { bus.emit("hatched"); bus.emit("error"); }',
        'export function mail() { mailQueue.add("welcome", {}); }',
        "export function look() { return trpc.bird.byId.useQuery(1); }",
      ),
      "router.ts": lines(
        'import { initTRPC } from "@trpc/server";',
        "const t = initTRPC.create();",
        "export const appRouter = t.router({ bird: t.router({ byId: t.procedure.query(() => 1) }) });",
      ),
    },
    { announce: "app.ts:5?", complain: "", deliver: "app.ts:6", "QUERY bird.byId": "app.ts:7" },
  ],
  "SQL in strings, Drizzle, Prisma and gRPC": [
    {
      "db/1.sql": "CREATE TABLE nests (id int);\n",
      "db/2.sql": "DROP TABLE nests;\nCREATE TABLE nests (id int, eggs int);\n",
      "store.go": lines(
        "package store",
        'func Add(db DB) { db.Exec("INSERT INTO nests (id) VALUES (1)") }',
        "func List(db DB) { db.Query(`select id",
        "  from public.nests`) }",
        'func Fail() error { return errors.New("could not update nests from disk") } // DELETE FROM nests',
        "type Server struct{ pb.UnimplementedNestingServer }",
        "func (s *Server) Build() {}",
      ),
      "nest.proto": "service Nesting {\n  rpc Build(A) returns (B);\n}\n",
      "schema.ts": 'export const eggTable = pgTable("laid_eggs", {});\n',
      "schema.prisma": 'model Feather {\n  id Int @id\n  @@map("plumage")\n}\n',
      "eggs.ts": lines(
        'import { eggTable } from "./schema.ts";',
        "export const lay = () => db.insert(eggTable).values({});",
        "export const all = () => db.select().from(eggTable);",
        "export const moult = () => prisma.feather.deleteMany();",
      ),
    },
    {
      nests: "2.sql:1 write, store.go:2 write, store.go:4 read",
      "Server.Build": "nest.proto:2",
      laid_eggs: "eggs.ts:2 write, eggs.ts:3 read",
      plumage: "eggs.ts:4 write",
    },
  ],
  "translations and the environment": [
    {
      "locales/en/birds.json": lines("{", '  "state": {', '    "flying": "Flying"', "  },", '  "title": "Birds"', "}"),
      "locales/de/birds.json": lines("{", '  "title": "Vögel"', "}"),
      "locales/en/nests.json": '{"empty":{"hint":"No {count} nests"},"title":"Nests"}',
      "Birds.tsx": lines(
        "export function Birds({ state }) {",
        '  const { t } = useTranslation("birds");',
        '  return [t("title"),',
        "    t(`state.${state}`),",
        '    t("nests:title"),',
        "    process.env.FEED_URL];",
        "}",
      ),
      "compose.yml": lines("services:", "  web:", "    environment:", "      - FEED_URL=local"),
      "config.py": lines("def setting(name): return os.getenv(name)", 'feed = setting("FEED_URL")'),
    },
    {
      "birds:title": "Birds.tsx:3 read",
      "state.flying": "Birds.tsx:4 read?",
      "nests:title": "Birds.tsx:5 read",
      FEED_URL: "Birds.tsx:6 read, config.py:2 read",
    },
  ],
};

test.each(Object.entries(APPLICATIONS))(
  "%s: each key's uses are found, and no others",
  async (_, [files, expected]) => {
    const { get } = await explore(files);
    expect(await linksTo(get, Object.keys(expected))).toEqual(expected);
  },
);

const SHOP = {
  "schema.sql": "CREATE TABLE orders (id int);\n",
  "server.js": lines(
    "const app = express();",
    'app.post("/orders", (req, res) => {',
    "  store();",
    '  res.render("thanks");',
    "});",
    'app.get("/about", about);',
    "function about() {}",
    'function store() { db.run("INSERT INTO orders VALUES (1)"); }',
  ),
  "views/thanks.ejs": "<p>Thanks</p>\n",
  "web/Button.tsx": lines(
    'const order = () => fetch("/orders", { method: "POST" });',
    "export const Button = () => <button onClick={order} />;",
    'export const Footer = () => <a href="/about" />;',
    "export const Page = () => <Footer />;",
    "export const open = (item) => fetch(item.url);",
  ),
  "test/orders.test.js": 'it("orders", () => request(app).post("/orders"));\n',
};

test("a trace runs from a button to a table, and says how each hop is made", async () => {
  const { get } = await explore(SHOP);
  const { text } = await get("/trace", { from: "Button", to: "orders", format: "text" });
  expect(text.split("\n").slice(1)).toEqual([
    "  web/Button.tsx:2  Button hands over order",
    "  web/Button.tsx:1  order requests POST /orders",
    "  server.js:3  POST /orders calls store",
    "  server.js:8  store writes orders",
  ]);
});

test("impact follows a key to its users and their tests, but not through a link on a page", async () => {
  const { get, repository } = await explore(SHOP);
  const labels = ({ nodes }) => nodes.map(({ label }) => label);
  repository.write("views/thanks.ejs", "<p>Thank you</p>\n");
  const ofDiff = await get("/impact", { depth: 0 });
  expect(labels(ofDiff)).toEqual(["thanks.ejs", "POST /orders", "order", "Button"]);
  expect(ofDiff).toMatchObject({ test_files: [{ file: "test/orders.test.js" }], routes: [{ path: "/orders" }] });
  expect(labels(await get("/impact", { name: "about", depth: 0 })).sort()).toEqual(["(top level)", "Footer", "about"]);
});

test("symbol, tests and search see links, and follow an edit of the constant in a request", async () => {
  const files = {
    ...SHOP,
    "web/paths.ts": 'export const NEWS = "/news";\n',
    "web/news.ts": 'import { NEWS } from "./paths.ts";\nexport const news = () => fetch(NEWS);\n',
  };
  const { get, repository, app } = await explore(files);
  expect(await get("/symbols/overview", { name: "POST /orders" })).toMatchObject({
    callers: [{ enclosing: { name: "order" }, link: { kind: "route", key: "POST /orders" } }],
    callees: [{ name: "store" }, { name: "thanks.ejs", kind: "template" }],
    tests: [{ name: "orders" }],
  });
  expect((await get("/symbols/overview", { name: "views/thanks.ejs" })).importers).toEqual(["server.js"]);
  expect((await get("/symbols/callers", { name: "about" })).callers).toEqual([]);
  repository.write("web/paths.ts", 'export const NEWS = "/about";\n');
  expect((await get("/symbols/callers", { name: "about" })).callers).toMatchObject([{ file: "web/news.ts" }]);
  const { results } = (await app.post("/query", { query: "what calls about" })).body;
  expect(results.map(({ metadata }) => metadata.path)).toContain("web/news.ts");
});

test("an answer that found no link says which places it could not read", async () => {
  const { get } = await explore({ ...SHOP, "more.js": 'app.get("/jobs", jobs);\nfunction jobs() {}\n' });
  expect((await get("/symbols/callers", { name: "jobs" })).warnings).toContain(
    "Addresses that are computed may lead here too: web/Button.tsx:5.",
  );
});

test("a key is shown with its other definitions, and one that nothing defines with its readers", async () => {
  const [files] = APPLICATIONS["translations and the environment"];
  const { get, ask } = await explore({ ...files, "port.py": 'def port(): return os.environ["BIRD_PORT"]\n' });
  expect(await get("/symbols/overview", { name: "birds:title" })).toMatchObject({
    file: "locales/en/birds.json",
    other_definitions: [{ file: "locales/de/birds.json", line: 2, text: '"title": "Vögel"' }],
  });
  expect((await ask("/symbols/callers", { name: "title" })).body.error).toMatch(
    /fits 2 keys.*birds:title.*nests:title/s,
  );
  expect((await ask("/symbols/callers", { name: "BIRD_PORT" })).body.error).toMatch(
    /^No indexed file sets the environment variable BIRD_PORT, .* It is used at 1 place:\n {2}port\.py:1 {2}port/,
  );
});

test("a table goes before the fields that are named after it, and can be asked for beside a function", async () => {
  const { get } = await explore({
    "store.go": lines(
      "package store",
      "const schema = `CREATE TABLE nests (id int); CREATE TABLE eggs (id int)`",
      "type A struct{ nests int }",
      "type B struct{ nests int }",
      'func eggs(db DB) { db.Exec("DELETE FROM eggs"); db.Exec("UPDATE nests SET id = 1") }',
    ),
  });
  const written = { kind: "table", references: [{ enclosing: { name: "eggs" }, access: "write" }] };
  expect(await get("/symbols/overview", { name: "nests", access: "write" })).toMatchObject(written);
  expect(await get("/symbols/overview", { name: "table eggs" })).toMatchObject(written);
  expect(await get("/symbols/overview", { name: "eggs" })).toMatchObject({
    kind: "function",
    warnings: ["A table has this name too. Ask for 'table eggs' to see what reads and writes it."],
  });
});

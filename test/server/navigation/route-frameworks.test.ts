import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const lines = (...text) => `${text.join("\n")}\n`;

/** The files; every route with its handler and its names; and for some requests, the handler and then its guards. */
const APPLICATIONS = {
  Laravel: [
    {
      "routes/web.php": lines(
        "<?php",
        "use App\\Http\\Controllers\\{Ping, ToyController};",
        "Route::get('/', function () { return 1; })->name('home');",
        "Route::prefix('shop')->name('shop.')->middleware(['auth', 'verified'])->group(function () {",
        "    Route::apiResource('boxes.toys', ToyController::class)->only(['index', 'show']);",
        "    Route::post('toys/{toy}/wrap', [ToyController::class, 'wrap'])->name('wrap')->withoutMiddleware('verified');",
        "    Route::controller(ToyController::class)->group(fn () => Route::delete('all', 'wrap'));",
        "    require __DIR__ . '/old.php';",
        "});",
        "Route::view('about', 'about');",
        "Cache::get('key', 'fallback');",
      ),
      "routes/old.php": lines(
        "<?php",
        "Route::group(['prefix' => 'v0', 'middleware' => 'slow'], function () {",
        "    Route::match(['get', 'put'], 'toy', 'ToyController@show');",
        "});",
      ),
      "routes/api.php": "<?php\nuse App\\Http\\Controllers\\Ping;\nRoute::get('ping', Ping::class);\n",
      "app/Http/Controllers/Ping.php":
        "<?php\nnamespace App\\Http\\Controllers;\nclass Ping { function __invoke() {} }\n",
      "app/Http/Controllers/ToyController.php": lines(
        "<?php",
        "namespace App\\Http\\Controllers;",
        "class ToyController { function index() {} function show() {} function wrap() {} }",
      ),
    },
    [
      "DELETE /shop/all ToyController.wrap",
      "GET / routes/web.php:3 home",
      "GET /about -",
      "GET /api/ping Ping.__invoke",
      "GET /shop/boxes/{box}/toys ToyController.index shop.boxes.toys.index",
      "GET /shop/boxes/{box}/toys/{toy} ToyController.show shop.boxes.toys.show",
      "GET /shop/v0/toy ToyController.show",
      "POST /shop/toys/{toy}/wrap ToyController.wrap shop.wrap",
      "PUT /shop/v0/toy ToyController.show",
    ],
    {
      "POST /shop/toys/1/wrap": ["ToyController.wrap", "web", "auth"],
      "HEAD /shop/v0/toy": ["ToyController.show", "web", "auth", "verified", "slow"],
    },
  ],
  "SvelteKit, Astro and Next.js": [
    {
      "kit/package.json": '{"devDependencies": {"@sveltejs/kit": "2"}}',
      "kit/src/hooks.server.ts": "export const handle = () => {};\n",
      "kit/src/routes/+page.svelte": "<p>Hello</p>\n",
      "kit/src/routes/(in)/+layout.server.ts": "export const load = () => {};\n",
      "kit/src/routes/(in)/[[lang]]/mail/+page.server.ts": "export const actions = { default() {} };\n",
      "kit/src/routes/feed/[...rest]/+server.ts": "export function GET() {}\nexport const fallback = () => {};\n",
      "site/package.json": '{"dependencies": {"astro": "^5"}}',
      "site/src/pages/news/index.astro": "<p>News</p>\n",
      "site/src/pages/news/_card.astro": "<p>Card</p>\n",
      "site/src/pages/news/[id].json.ts": "export const PUT = () => {};\n",
      "shop/package.json": '{"dependencies": {"next": "15"}}',
      "shop/app/page.tsx": "export default function Front() {}\n",
      "shop/app/@side/(..)cart/page.tsx": "export default function Cart() {}\n",
    },
    [
      "ANY /feed/[...rest] fallback",
      "GET / Front",
      "GET / Page",
      "GET /feed/[...rest] GET",
      "GET /news Index",
      "POST /[[lang]]/mail actions",
      "PUT /news/[id].json PUT",
    ],
    {
      "POST /mail": ["actions", "kit/src/hooks.server.ts", "kit/src/routes/(in)/+layout.server.ts"],
      "GET /feed/a/b": ["GET", "kit/src/hooks.server.ts"],
    },
  ],
  "React Router": [
    {
      "views.tsx": ["Shell", "Home", "Team", "Login", "Private"]
        .map((name) => `export function ${name}() {}\n`)
        .join(""),
      "elements.tsx": lines(
        'import { Route, Routes } from "react-router-dom";',
        'import { Home, Login, Private, Shell, Team } from "./views";',
        "export const App = () => (",
        "  <Routes>",
        '    <Route path="/app" element={<Shell />}>',
        "      <Route index element={<Home />} />",
        "      <Route element={<Private />}>",
        '        <Route path="teams/:id" Component={Team} />',
        "      </Route>",
        "    </Route>",
        '    <Route path="/login" element={<Private level={1}><Login /></Private>} />',
        "  </Routes>",
        ");",
      ),
      "literals.tsx": lines(
        'import { createBrowserRouter } from "react-router";',
        'import { Home, Team } from "./views";',
        'const inner = [{ path: ":id", element: <Team /> }, { path: "/data/all", Component: Home }];',
        'export const router = createBrowserRouter([{ path: "data", children: inner }]);',
        'const link = { path: "/elsewhere", title: "No route" };',
      ),
      "app/routes.ts": lines(
        'import { index, layout, prefix, route } from "@react-router/dev/routes";',
        'export default [layout("./frame.tsx", prefix("gigs", [index("./gig.tsx"), route(":city", "./gig.tsx")]))];',
      ),
      "app/gig.tsx": "export default function Gig() {}\n",
    },
    [
      "GET /app Home",
      "GET /app Shell",
      "GET /app/teams/:id Team",
      "GET /data/:id Team",
      "GET /data/all Home",
      "GET /gigs Gig",
      "GET /gigs/:city Gig",
      "GET /login Login",
    ],
    { "/app/teams/1": ["Team", "Shell", "Private"], "/app": ["Home", "Shell"], "/login": ["Login", "Private"] },
  ],
  tRPC: [
    {
      "trpc.ts": lines(
        'import { initTRPC } from "@trpc/server";',
        "const t = initTRPC.create();",
        "export const { router, procedure: publicProcedure } = t;",
        "export const staffProcedure = t.procedure.use(isStaff);",
      ),
      "songs.ts": lines(
        'import { publicProcedure, router, staffProcedure } from "./trpc";',
        "function erase() {}",
        "const count = publicProcedure.query(() => db.query(sql));",
        "export const songs = router({",
        "  count,",
        "  drop: staffProcedure.use(audit).input(z.string()).mutation(erase),",
        "  live: { plays: publicProcedure.subscription(() => {}) },",
        "});",
      ),
      "root.ts": lines(
        'import { songs } from "./songs";',
        'import { router } from "./trpc";',
        "export const root = router({ music: router({ songs }) });",
      ),
    },
    [
      "MUTATION music.songs.drop erase",
      "QUERY music.songs.count songs.ts:3",
      "SUBSCRIPTION music.songs.live.plays songs.ts:7",
    ],
    { "music.songs.drop": ["erase", "staffProcedure", "audit"] },
  ],
  "JAX-RS and Spring": [
    {
      "q/src/main/resources/application.properties": "quarkus.http.root-path=/q\n",
      "q/src/main/java/Root.java":
        'import jakarta.ws.rs.*;\n@ApplicationPath("v1") class Root extends Application {}\n',
      "q/src/main/java/Trips.java": lines(
        "import jakarta.ws.rs.*;",
        '@jakarta.ws.rs.Path("/trips") @Produces("application/json") @RolesAllowed("USER")',
        "class Trips {",
        "  @GET List<Trip> all() { return null; }",
        '  @DELETE @Path("{id: \\\\d+}") @Audited',
        "  void drop(long id) {}",
        '  @Path("stops") Stops stops() { return null; }',
        "}",
        '@Path("/remote") interface Remote { @GET String fetch(); }',
      ),
      "s/src/main/resources/application.yml": "shop:\n  base: /s\n",
      "s/src/main/java/Hats.java": lines(
        "import org.springframework.web.bind.annotation.*;",
        `@RequestMapping("\${shop.base}/\${shop.area}")`,
        'interface HatApi { @GetMapping("/hats") String list(); }',
        '@RestController class Hats implements HatApi { @PreAuthorize("ok") public String list() { return ""; } }',
      ),
    },
    ["DELETE /q/v1/trips/{id: \\\\d+} Trips.drop", "GET /q/v1/trips Trips.all", "GET /s/<<shop.area>>/hats Hats.list"],
    {
      "DELETE /q/v1/trips/3": ["Trips.drop", 'RolesAllowed("USER")', "Audited"],
      "/s/x/hats": ["Hats.list", 'PreAuthorize("ok")'],
    },
  ],
  Ktor: [
    {
      "App.kt": lines(
        "import io.ktor.server.routing.*",
        "fun Application.module() {",
        "    routing {",
        '        route("/v1") {',
        '            authenticate("jwt") {',
        '                route("nests") { nests() }',
        "            }",
        "        }",
        "    }",
        "}",
        "fun Route.nests() {",
        '    get { client.get("/remote") { } }',
        '    put("{id}") { }',
        "}",
      ),
    },
    ["GET /v1/nests App.kt:12", "PUT /v1/nests/{id} App.kt:13"],
    { "PUT /v1/nests/2": ["App.kt:13", 'authenticate("jwt")'] },
  ],
  "gorilla/mux, gin and net/http": [
    {
      "go.mod": "module shop\n",
      "mux.go": lines(
        "package main",
        'import "github.com/gorilla/mux"',
        "func serve(r *mux.Router) {",
        '\tv1 := r.PathPrefix("/v1").Subrouter()',
        '\tv1.Handle("/maps/{id}", limit(http.HandlerFunc(one))).Methods(http.MethodGet, "PUT").Name("map")',
        '\tv1.Path("/maps/all").Methods("GET").HandlerFunc(two)',
        '\tr.PathPrefix("/files/").HandlerFunc(two)',
        "\tv1.Use(auth)",
        "}",
        "func one() {}",
        "func two() {}",
      ),
      "gin.go": lines(
        "package main",
        'import "github.com/gin-gonic/gin"',
        "func start() {",
        '\tg := gin.New().Group("/g", cors)',
        '\tg.Match([]string{"PUT"}, "/", one)',
        "\tg.Use(auth)",
        '\tg.GET("/in", rate(5), two)',
        "}",
      ),
      "std.go": lines(
        "package main",
        'import "net/http"',
        "func std() {",
        '\thttp.HandleFunc(http.MethodPut+" shop.example/Top", one)',
        '\thttp.HandleFunc("PUT /top", two)',
        "}",
      ),
    },
    [
      "ANY /files/* two",
      "GET /g/in two",
      "GET /v1/maps/all two",
      "GET /v1/maps/{id} one map",
      "PUT /Top one",
      "PUT /g/ one",
      "PUT /top two",
      "PUT /v1/maps/{id} one map",
    ],
    {
      "GET /v1/maps/all": ["one", "auth", "limit"],
      "PUT /g": ["one", "cors"],
      "GET /g/in": ["two", "cors", "auth", "rate(5)"],
      "PUT /top": ["two"],
      "HEAD /g/in": [],
    },
  ],
  "Express and its kin": [
    {
      "app.js": lines(
        'const cups = require("./cups");',
        "const app = express();",
        "app.use(helmet());",
        'app.use("/staff", onlyStaff);',
        'app.use(["/a", "/b"], session, cups);',
        'app.get("/a/top", function top() {});',
        "app.use(tooLate);",
      ),
      "cups.js": lines(
        "const router = express.Router();",
        "function show() {}",
        "router.use((req, res, next) => next());",
        'router.get("/:id", [load, check], cached(show));',
        "module.exports = router;",
      ),
      "koa.js": lines(
        'const router = new (require("@koa/router"))();',
        "function drop() {}",
        'router.del("mug", "/mugs/:id", drop);',
        'router.prefix("/k");',
      ),
      "hono.js":
        'const app = new Hono();\nfunction a() {}\napp.on("PUT", "/h/:n{[0-9]+}", a);\napp.get("/h", a).post(a);\n',
      "fastify.js": lines(
        "const server = Fastify();",
        "function any() {}",
        "function own() {}",
        'server.addHook("onRequest", verify).addHook("onClose", close);',
        'server.get("/f/:id", any);',
        'server.get("/f/own", { preHandler: [mine], handler: own });',
      ),
    },
    [
      "DELETE /k/mugs/:id drop mug",
      "GET /a/:id show",
      "GET /a/top app.js:6",
      "GET /b/:id show",
      "GET /f/:id any",
      "GET /f/own own",
      "GET /h a",
      "POST /h a",
      "PUT /h/:n{[0-9]+} a",
    ],
    {
      "GET /a/top": ["show", "helmet()", "session", "the function at cups.js:3", "load", "check", "cached"],
      "HEAD /f/own": ["own", "verify", "mine"],
      "PUT /h/7": ["a"],
      "PUT /h/x": [],
    },
  ],
  "Flask and FastAPI": [
    {
      "site.py": lines(
        'bp = Blueprint("blog", __name__, url_prefix="/blog")',
        "@bp.before_request",
        "def load_user(): pass",
        "@unseen",
        '@bp.route("/")',
        "@login_required",
        "def index(): pass",
        "class Tag(MethodView):",
        "    def delete(self): pass",
        'bp.add_url_rule("/tag", view_func=Tag.as_view("tag"))',
      ),
      "api.py": lines(
        "app = FastAPI()",
        'router = APIRouter(prefix="/pens", dependencies=[Depends(key)])',
        '@router.get("/{id}")',
        "def one(id, user=Depends(current)): pass",
        '@router.get("/mine")',
        "def mine(): pass",
        "app.include_router(router, dependencies=[Depends(log)])",
      ),
    },
    [
      "DELETE /blog/tag Tag.delete blog.tag",
      "GET /blog/ index blog.index",
      "GET /pens/mine mine mine",
      "GET /pens/{id} one one",
    ],
    {
      "HEAD /blog": ["index", "load_user", "login_required"],
      "/pens/mine": ["one", "Depends(log)", "Depends(key)", "Depends(current)"],
    },
  ],
  Django: [
    {
      "site/urls.py": lines(
        "from django.urls import include, path",
        'urlpatterns = [path("a/", include("zoo.urls"))]',
        'urlpatterns = [path("", include((urlpatterns, "all")))]',
        "if settings.ROOT:",
        "    urlpatterns = [path(settings.ROOT, include(urlpatterns))]",
      ),
      "zoo/urls.py": lines(
        "from django.urls import include, path",
        "from zoo import views",
        'app_name = "zoo"',
        "router = SimpleRouter()",
        'router.register("apes", views.Apes)',
        "urlpatterns = [",
        '    path("feed", views.look),',
        '    path("feed/", staff(views.feed), name="feed"),',
        '    path("pens/", views.Pens.as_view()),',
        '    path("", include(router.urls)),',
        "]",
      ),
      "zoo/views.py": lines(
        '@api_view(["GET", "POST"])',
        "def look(request): pass",
        "@require_POST",
        "def feed(request): pass",
        "class Pens(LoginRequiredMixin, ListView):",
        "    def post(self): pass",
        "class Apes(RetrieveModelMixin, GenericViewSet):",
        "    queryset = Ape.objects.all()",
        '    lookup_field = "tag"',
        "    permission_classes = [IsKeeper]",
        '    @action(detail=True, methods=["put"], url_path="new-name")',
        "    def set_name(self): pass",
      ),
    },
    [
      "GET /a/apes/<tag>/ Apes all:zoo:ape-detail",
      "GET /a/feed look",
      "GET /a/pens/ Pens",
      "POST /a/feed look",
      "POST /a/feed/ feed all:zoo:feed",
      "POST /a/pens/ Pens.post",
      "PUT /a/apes/<tag>/new-name/ Apes.set_name all:zoo:ape-set-name",
    ],
    {
      "POST /a/feed/": ["feed", "staff", "require_POST"],
      "POST /a/feed": ["look"],
      "POST /a/pens/": ["Pens.post", "LoginRequiredMixin"],
      "PUT /a/apes/1/new-name/": ["Apes.set_name", "permission_classes = [IsKeeper]"],
    },
  ],
  "ASP.NET": [
    {
      "CarsController.cs": lines(
        '[Area("Lot"), Authorize]',
        "public class CarsController : Controller {",
        "  public IActionResult Index() => View();",
        '  [HttpPost, ActionName("Sell")]',
        "  [ValidateAntiForgeryToken]",
        "  public IActionResult SellNow() => View();",
        '  [AcceptVerbs("PUT", Route = "/wash", Name = "wash")] public void Wash() {}',
        "}",
      ),
      "Program.cs": lines(
        'var group = app.MapGroup("/m").RequireAuthorization();',
        'group.MapGet("/a", () => 1).WithName("a").RequireRateLimiting("few");',
        'group.MapGet("/b", () => 2);',
      ),
      "Pages/Tyres/Index.cshtml": '@page "{size:int}"\n',
      "Pages/Tyres/Index.cshtml.cs": "public class IndexModel : PageModel { public void OnGet() {} }\n",
    },
    [
      "ANY /Lot/Cars CarsController.Index Cars.Index",
      "ANY /Lot/Cars/Index/{id?} CarsController.Index Cars.Index",
      "GET /Tyres/Index/{size:int} IndexModel.OnGet /Tyres/Index",
      "GET /Tyres/{size:int} IndexModel.OnGet /Tyres/Index",
      "GET /m/a Program.cs:2 a",
      "GET /m/b Program.cs:3",
      "POST /Lot/Cars/Sell/{id?} CarsController.SellNow Cars.Sell",
      "PUT /wash CarsController.Wash wash,Cars.Wash",
    ],
    {
      "POST /lot/cars/sell/3": ["CarsController.SellNow", "Authorize", "ValidateAntiForgeryToken"],
      "/m/a": ["Program.cs:2", "RequireAuthorization()", 'RequireRateLimiting("few")'],
      "/m/b": ["Program.cs:3", "RequireAuthorization()"],
    },
  ],
  "Loops over tables": [
    {
      "routes/web.php": lines(
        "<?php",
        "class Up { function __invoke() {} }",
        "$pages = ['up' => Up::class];",
        'foreach ($pages as $page => $controller) Route::get("php/{$page}", $controller);',
      ),
      "go.mod": "module shop\n",
      "main.go": lines(
        "package main",
        'import "github.com/go-chi/chi/v5"',
        'var table = []route{{verb: "PUT", path: "/go/a", serve: a}, {verb: "GET", path: "/go/b", serve: b}}',
        "func add(r chi.Router) {",
        "\tfor _, each := range table {",
        "\t\tr.Method(each.verb, each.path, each.serve)",
        "\t}",
        "}",
        "func a() {}",
        "func b() {}",
      ),
      "app.js": lines(
        "function c() {}",
        'const pages = [{ path: "/js", show: c }];',
        "for (const { path, show } of pages) app.get(path, show);",
        "const inner = Router();",
        'inner.put("/in", c);',
        'const parts = [{ at: "/js", router: inner }];',
        "parts.forEach((part) => app.use(part.at, part.router));",
      ),
      "app.py": lines(
        "def d(): pass",
        'PAGES = [("d", d)]',
        "for name, view in PAGES:",
        '    app.add_url_rule(f"/py/{name}", view_func=view)',
      ),
    },
    ["GET /go/b b", "GET /js c", "GET /php/up Up.__invoke", "GET /py/d d d", "PUT /go/a a", "PUT /js/in c"],
    {},
  ],
  axum: [
    {
      "Cargo.toml": '[package]\nname = "shop"\n',
      "src/main.rs": lines(
        "fn app() -> Router {",
        '    Router::new().route("/in", on(MethodFilter::PUT, a).layer(own)).route_layer(auth)',
        '        .route("/out", verbs()).layer(trace)',
        "}",
        "fn verbs() -> MethodRouter { get(a) }",
        "async fn a() {}",
      ),
    },
    ["GET /out a", "PUT /in a"],
    { "PUT /in": ["a", "trace", "auth", "own"], "/out": ["a", "trace"] },
  ],
  Rails: [
    {
      "config/routes.rb": lines(
        "Rails.application.routes.draw do",
        '  scope "(:locale)" do',
        "    resources :people, only: %i[index edit], shallow: true do",
        "      member { post :greet }",
        "      resources :aliases, only: [:new, :destroy]",
        "    end",
        "  end",
        '  %w[faq].each { |page| get page, to: "people##{page}" }',
        '  get "in", to: "people#index", as: :door; post "in", to: "people#greet"',
        "end",
      ),
      "app/controllers/concerns/locked.rb": lines(
        "module Locked",
        "  included do",
        "    before_action :sign_in",
        "  end",
        "  class_methods do",
        "    def open_to_all(**options)",
        "      skip_before_action :sign_in, **options",
        "    end",
        "  end",
        "end",
      ),
      "app/controllers/application_controller.rb": lines(
        "class ApplicationController < ActionController::Base",
        "  include Locked",
        "  before_action :track, if: :human?",
        "  def faq; end",
        "end",
      ),
      "app/controllers/staff/base_controller.rb": "class Staff::BaseController < ApplicationController\nend\n",
      "app/controllers/people_controller.rb": lines(
        "class PeopleController < Staff::BaseController",
        "  open_to_all only: %i[index faq]",
        "  before_action :find, except: [:index, :faq]",
        "  prepend_before_action :first, only: :edit",
        "  def index; end",
        "  def greet; end",
        "end",
      ),
    },
    [
      "DELETE (/:locale)/aliases/:id - alias",
      "GET (/:locale)/people PeopleController.index people",
      "GET (/:locale)/people/:id/edit PeopleController edit_person",
      "GET (/:locale)/people/:person_id/aliases/new - new_person_alias",
      "GET /faq ApplicationController.faq faq",
      "GET /in PeopleController.index door,in",
      "POST (/:locale)/people/:id/greet PeopleController.greet greet_person",
      "POST /in PeopleController.greet door,in",
    ],
    {
      "GET /people": ["PeopleController.index", "track (if human?)"],
      "GET /de/people/1/edit": ["PeopleController", "first", "sign_in", "track (if human?)", "find"],
      "GET /faq": ["ApplicationController.faq", "track (if human?)"],
      "GET /de/other": [],
    },
  ],
};

const handlerOf = ({ handler }) => (handler ? (handler.name ?? `${handler.file}:${handler.line}`) : "-");

test.each(Object.entries(APPLICATIONS))(
  "%s: routes have their names, and a request finds its handler behind its guards",
  async (_, [files, expected, requests]) => {
    const { get } = await explore(files);
    const { routes } = await get("/routes");
    const rows = routes.map((route) => `${route.method} ${route.path} ${handlerOf(route)} ${route.names ?? ""}`.trim());
    expect.soft(rows.sort()).toEqual(expected);
    for (const [request, served] of Object.entries(requests)) {
      const reply = await get("/routes", { request });
      const found = reply.is_served ? [handlerOf(reply.routes[0]), ...reply.routes[0].guards] : [];
      expect.soft(found, request).toEqual(served);
    }
  },
);

test("symbol takes a procedure's name, shows its guards, and finds no mentions of a handler without a name", async () => {
  const { get } = await explore({
    ...APPLICATIONS.tRPC[0],
    "app.js": 'app.post("/votes/:id", auth, () => {});\nfetch(url, { method: "POST" });\n',
  });
  expect((await get("/symbols/overview", { name: "music.songs.drop", format: "text" })).text).toContain(
    "serves MUTATION music.songs.drop\n  behind staffProcedure → audit",
  );
  expect(await get("/symbols/overview", { name: "music.songs.count" })).toMatchObject({ line_range: [3, 3] });
  expect(await get("/symbols/overview", { name: "POST /votes/1" })).toMatchObject({
    routes: [{ guards: ["auth"] }],
    mentions: [],
  });
});

test("what is not read of a framework is said, unless the request is served", async () => {
  const { get } = await explore(APPLICATIONS["React Router"][0]);
  const text = async (query) => (await get("/routes", { ...query, format: "text" })).text;
  expect(await text({})).toContain("Not read of React Router: basename");
  expect(await text({ request: "/missing" })).toContain("Not read of React Router: basename");
  expect(await text({ request: "/login" })).not.toContain("Not read");
  expect((await get("/routes", { request: "/login" })).routes).toMatchObject([{ is_page: true }]);
});

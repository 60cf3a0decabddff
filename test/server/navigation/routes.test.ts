import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";

const lines = (...text) => `${text.join("\n")}\n`;

const APPLICATIONS = {
  Express: [
    {
      "app.js": lines(
        'const express = require("express");',
        'const orders = require("./orders");',
        'const API = "/api";',
        "const app = express();",
        `app.use(\`\${API}/v1/orders\`, auth, orders);`,
        'app.use("/admin", require("./admin"));',
        'app.get("env"); axios.get("/remote", config); cache.get("/key", fallback);',
        '// app.get("/commented", handler);',
      ),
      "orders.js": lines(
        'const router = require("express").Router();',
        "function show(req, res) {}",
        "const change = (req, res) => {};",
        'router.route("/:id").get(auth, show).patch(wrap(change));',
        "module.exports = router;",
      ),
      "admin.js": lines(
        'const admin = new Router({ prefix: "/panel" });',
        'admin.post("/", (req, res) => {});',
        "module.exports = admin;",
      ),
      "app.test.js": 'app.get("/only-in-a-test", () => {});\n',
    },
    ["GET /api/v1/orders/:id show", "PATCH /api/v1/orders/:id change", "POST /admin/panel admin.js:2"],
  ],
  "Fastify and Hono": [
    {
      "server.ts": lines(
        'import { users } from "./users";',
        "const fastify = Fastify();",
        'fastify.register(users, { prefix: "/users" });',
        "const books = new Hono();",
        'books.delete("/:id", (c) => c.text(""));',
        'new Hono().basePath("/v2").route("/books", books);',
      ),
      "users.ts": lines(
        "function list() {}",
        "export async function users(app) {",
        '  app.route({ method: ["GET", "HEAD"], url: "/", handler: list });',
        "}",
      ),
    },
    ["DELETE /v2/books/:id server.ts:5", "GET /users list", "HEAD /users list"],
  ],
  NestJS: [
    {
      "src/main.ts": 'app.setGlobalPrefix("api");\n',
      "src/cats.ts": lines(
        'import { Controller, Get, Post } from "@nestjs/common";',
        '@Controller("cats")',
        "export class Cats {",
        '  @Get(":id")',
        "  @UseGuards(Guard)",
        "  one() {}",
        "  @Post() add() {}",
        "  helper() {}",
        "}",
      ),
    },
    ["GET /api/cats/:id Cats.one", "POST /api/cats Cats.add"],
  ],
  "Next.js": [
    {
      "package.json": '{"dependencies": {"next": "15"}}',
      "app/(shop)/items/[id]/page.tsx": "export default function Item() { return null; }\n",
      "app/api/items/route.ts": "export async function GET() {}\nconst add = () => {};\nexport { add as POST };\n",
      "app/_parts/page.tsx": "export default function Part() {}\n",
      "pages/api/old/index.ts": "function old() {}\nexport default withAuth(old);\n",
    },
    ["ANY /api/old old", "GET /api/items GET", "GET /items/[id] Item", "POST /api/items add"],
  ],
  "Flask and FastAPI": [
    {
      "shop/__init__.py": lines(
        "from shop.auth import bp",
        "def create_app():",
        "    app = Flask(__name__)",
        '    app.register_blueprint(bp, url_prefix="/auth")',
      ),
      "shop/auth.py": lines(
        'bp = Blueprint("auth", __name__, url_prefix="/replaced")',
        '@bp.route("/login", methods=["GET", "POST"])',
        "def login(): pass",
        '@mock.patch("os.getcwd")',
        "def other(): pass",
      ),
      "api/main.py": lines(
        "from api import items",
        'V1 = "/v1"',
        "app = FastAPI()",
        "app.include_router(items.router, prefix=V1)",
      ),
      "api/items.py": lines(
        'router = APIRouter(prefix="/items")',
        "@router.put(",
        '    "/{item_id}", tags=["a"])',
        "async def change(item_id): pass",
      ),
    },
    ["GET /auth/login login", "POST /auth/login login", "PUT /v1/items/{item_id} change"],
  ],
  Django: [
    {
      "site/urls.py": lines(
        "from django.urls import include, path",
        'urlpatterns = [path("blog/", include("blog.urls"))]',
      ),
      "blog/urls.py": lines(
        "from django.urls import include, path, re_path",
        "from blog import views",
        "router = DefaultRouter()",
        'router.register("tags", views.Tags)',
        "urlpatterns = [",
        '    path("<int:id>/", login_required(views.post), name="post"),',
        '    re_path(r"^by/(?P<year>[0-9]+)/$", views.Archive.as_view()),',
        '    path("api/", include(router.urls)),',
        "]",
      ),
      "blog/views.py": lines(
        "def post(request): pass",
        "class Archive(View): pass",
        "class Tags(ReadOnlyModelViewSet):",
        "    def list(self): pass",
      ),
    },
    [
      "ANY /blog/<int:id>/ post",
      "ANY /blog/by/<int:year>/ Archive",
      "GET /blog/api/tags/ Tags.list",
      "GET /blog/api/tags/<pk>/ Tags",
    ],
  ],
  Spring: [
    {
      "src/main/resources/application.properties": "server.servlet.context-path=/shop\n",
      "src/main/java/Pets.java": lines(
        "import org.springframework.web.bind.annotation.*;",
        '@RestController @RequestMapping("/pets")',
        "class Pets {",
        '  static final String ONE = "/{id}";',
        '  @GetMapping({"", "/all"}) List<Pet> list() { return null; }',
        "  @RequestMapping(path = ONE, method = RequestMethod.PUT)",
        "  void change() {}",
        "}",
      ),
    },
    ["GET /shop/pets Pets.list", "GET /shop/pets/all Pets.list", "PUT /shop/pets/{id} Pets.change"],
  ],
  "ASP.NET": [
    {
      "Base.cs": '[Route("api/[controller]")]\npublic abstract class ApiBase : ControllerBase {}\n',
      "OrdersController.cs": lines(
        "public class OrdersController : ApiBase {",
        '  [HttpGet("{id:int}")] public Order Find(int id) => null;',
        '  [HttpPost, Route("~/checkout")] public void Pay() {}',
        "}",
      ),
      "HomeController.cs": "public class HomeController : Controller {\n  public IActionResult About() => View();\n}\n",
      "Program.cs": lines('var group = app.MapGroup("/v1");', "group.MapTodos();"),
      "Todos.cs": lines(
        "public static class Todos {",
        "  public static void MapTodos(this IEndpointRouteBuilder routes) {",
        '    routes.MapGroup("todos").MapDelete("/{id}", Remove);',
        "  }",
        "  static void Remove(int id) {}",
        "}",
      ),
    },
    [
      "ANY /Home/About/{id?} HomeController.About",
      "DELETE /v1/todos/{id} Todos.Remove",
      "GET /api/Orders/{id:int} OrdersController.Find",
      "POST /checkout OrdersController.Pay",
    ],
  ],
  Rails: [
    {
      "config/routes.rb": lines(
        "Rails.application.routes.draw do",
        '  root "posts#index" # the front page',
        "  namespace :admin do",
        "    resources :stories, only: %i[show] do",
        "      post :hide, on: :member",
        "      resources :votes,",
        "        only: [:create]",
        "    end",
        "  end",
        '  get "/old" => redirect("/")',
        "end",
      ),
      "app/controllers/posts_controller.rb": "class PostsController\n  def index; end\nend\n",
      "app/controllers/admin/stories_controller.rb": "class Admin::StoriesController\n  def hide; end\nend\n",
      "app/controllers/admin/votes_controller.rb": "class Admin::VotesController\n  def create; end\nend\n",
    },
    [
      "GET / PostsController.index",
      "GET /admin/stories/:id Admin.StoriesController",
      "GET /old -",
      "POST /admin/stories/:id/hide StoriesController.hide",
      "POST /admin/stories/:story_id/votes VotesController.create",
    ],
  ],
  "Rails, indented with both tabs and spaces": [
    {
      "config/routes.rb": lines(
        "Rails.application.routes.draw do",
        "  namespace :admin do",
        "\tif Rails.env.local?",
        '\t  get "mail", to: "mail#index"',
        "\tend",
        '    get "jobs", to: "jobs#index"',
        "  end",
        '\tget "up", to: "health#show"',
        "end",
      ),
    },
    ["GET /admin/jobs -", "GET /admin/mail -", "GET /up -"],
  ],
  "gin, chi and net/http": [
    {
      "go.mod": "module shop\n",
      "gin.go": lines(
        "package main",
        'import "github.com/gin-gonic/gin"',
        "func main() {",
        '\tv1 := gin.Default().Group("/v1")',
        '\taddUsers(v1.Group("/users"))',
        "}",
        "func addUsers(g *gin.RouterGroup) {",
        '\tg.GET("/:id", auth, showUser)',
        "}",
        "func showUser(c *gin.Context) {}",
      ),
      "chi.go": lines(
        "package main",
        'import "github.com/go-chi/chi/v5"',
        "func root() {",
        "\tr := chi.NewRouter()",
        '\tr.Mount("/admin", admin())',
        "}",
        "func admin() chi.Router {",
        "\tr := chi.NewRouter()",
        '\tr.Route("/bans", func(r chi.Router) {',
        '\t\tr.With(auth).Put("/{id}", ban)',
        "\t})",
        "\treturn r",
        "}",
        "func ban() {}",
      ),
      "std.go": lines(
        "package main",
        'import "net/http"',
        "func serve() {",
        "\tmux := http.NewServeMux()",
        '\tmux.HandleFunc("GET /files/", files)',
        '\thttp.Handle("/s/", http.StripPrefix("/s", mux))',
        "}",
        "func files() {}",
      ),
    },
    ["ANY /s/* -", "GET /s/files/* files", "GET /v1/users/:id showUser", "PUT /admin/bans/{id} ban"],
  ],
  axum: [
    {
      "Cargo.toml": '[package]\nname = "shop"\n',
      "src/main.rs": lines(
        "mod users;",
        "fn main() {",
        '    let app = Router::new().nest("/api", users::router());',
        "}",
      ),
      "src/users.rs": lines(
        "pub fn router() -> Router {",
        '    Router::new().route("/users/{id}", get(show).delete(remove))',
        "}",
        "async fn show() {}",
        "async fn remove() {}",
      ),
    },
    ["DELETE /api/users/{id} remove", "GET /api/users/{id} show"],
  ],
};

test.each(Object.entries(APPLICATIONS))(
  "%s: each route has its whole path and its handler",
  async (_, [files, expected]) => {
    const { get } = await explore(files);
    const { routes } = await get("/routes");
    const handlerOf = ({ handler }) => (handler ? (handler.name ?? `${handler.file}:${handler.line}`) : "-");
    expect(routes.map((route) => `${route.method} ${route.path} ${handlerOf(route)}`).sort()).toEqual(expected);
  },
);

const SHOP = {
  "app.js": lines(
    'const { total } = require("./cart");',
    "const app = express();",
    'app.get("/orders/:id", show);',
    'app.get("/orders/new", blank);',
    'app.patch("/orders/:id", (req, res) => {',
    "  res.send(total());",
    "});",
    "function show() { return total(); }",
    "function blank() {}",
  ),
  "cart.js": "function total() { return round(); }\nfunction round() {}\nmodule.exports = { total };\n",
  "api.py": lines(
    '@app.get("/files/{name}")',
    "def one(): pass",
    '@app.get("/files/{rest:path}")',
    "def deep(): pass",
    '@app.get("/files/index")',
    "def index(): pass",
    '@app.route("/n/<int:id>.json")',
    "def numbered(): pass",
  ),
};

test("a request finds the route that serves it, or says what is near", async () => {
  const { get } = await explore(SHOP);
  const served = async (request) => {
    const { is_served, routes } = await get("/routes", { request });
    return is_served && (routes[0].handler.name ?? routes[0].line);
  };
  expect(await served("PATCH /orders/42")).toBe(5);
  expect(await served("get https://shop.example/orders/42/?page=2")).toBe("show");
  // Express takes the first that fits.
  expect(await served("GET /orders/new")).toBe("show");
  expect(await Promise.all(["/files/index", "/files/a", "/files/a/b", "/n/7.json", "/n/7.xml"].map(served))).toEqual([
    "index",
    "one",
    "deep",
    "numbered",
    false,
  ]);
  expect((await get("/routes", { request: "DELETE /orders/1", format: "text" })).text).toMatch(
    /^None of the 7 known routes.*PATCH \/orders\/:id/s,
  );
});

test("a route is a name for symbol, an entry point for trace, and shows in impact, also after an edit", async () => {
  const { get, repository } = await explore(SHOP);
  expect(await get("/symbols/overview", { name: "GET /orders/1" })).toMatchObject({
    name: "show",
    routes: [{ path: "/orders/:id" }],
  });
  expect(await get("/symbols/overview", { name: "PATCH /orders/1" })).toMatchObject({
    line_range: [5, 7],
    callees: [{ name: "total" }],
  });
  expect((await get("/trace", { from: "PATCH /orders/1", to: "round" })).paths[0].hops.map(({ line }) => line)).toEqual(
    [6, 1],
  );
  const entries = (await get("/trace", { from: "round" })).paths.map(({ entry }) => entry);
  expect(entries.slice(0, 2).sort()).toEqual(["GET /orders/:id", "PATCH /orders/:id"]);
  expect((await get("/impact", { name: "round" })).routes.map(({ method }) => method)).toEqual(["GET", "PATCH"]);
  repository.write("app.js", SHOP["app.js"].replace('patch("/orders', 'put("/carts'));
  expect((await get("/routes", { request: "PUT /carts/1" })).is_served).toBe(true);
});

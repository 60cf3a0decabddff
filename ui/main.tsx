import { type FunctionComponent, type JSX, render } from "preact";
import { takeToken } from "./brain.ts";
import { Undo } from "./editor.tsx";
import { linkTo, type Parameters, parseLink } from "./links.ts";
import { Form } from "./parts.tsx";
import { ImpactView } from "./views/impact.tsx";
import { NotesView } from "./views/notes.tsx";
import { SearchView } from "./views/search.tsx";
import { FileView, SymbolView } from "./views/symbol.tsx";
import { TasksView } from "./views/tasks.tsx";
import { TraceView } from "./views/trace.tsx";

const VIEWS = new Map<string, FunctionComponent<Parameters>>([
  ["search", SearchView],
  ["symbol", SymbolView],
  ["file", FileView],
  ["impact", ImpactView],
  ["trace", TraceView],
  ["notes", NotesView],
  ["tasks", TasksView],
]);
const IN_MENU = ["impact", "trace", "notes", "tasks"];

function Page({ view, parameters }: ReturnType<typeof parseLink>): JSX.Element {
  const View = VIEWS.get(view) ?? SearchView;
  return (
    <>
      <header>
        <a class="name" href={linkTo("search")}>
          Brain
        </a>
        <Form onSubmit={(fields) => location.assign(linkTo("search", fields))}>
          <textarea
            key={parameters.query}
            name="query"
            rows={1}
            aria-label="Search"
            placeholder="Search, or paste a bug report (press /)"
            defaultValue={parameters.query}
            onKeyDown={submitOnEnter}
          />
          <button type="submit">Search</button>
        </Form>
        <nav>
          {IN_MENU.map((name) => (
            <a href={linkTo(name)} aria-current={name === view && "page"}>
              {name}
            </a>
          ))}
        </nav>
      </header>
      <main key={location.hash} tabIndex={-1}>
        <View {...parameters} />
      </main>
      <Undo />
    </>
  );
}

function submitOnEnter(event: KeyboardEvent): void {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  (event.target as HTMLTextAreaElement).form?.requestSubmit();
}

function show(): void {
  takeToken();
  const { view, parameters } = parseLink(location.hash);
  const subject = parameters.name ?? parameters.query ?? parameters.file ?? view;
  document.title = `${subject.slice(0, 60)} · Brain`;
  render(<Page view={view} parameters={parameters} />, document.body);
  // Tab then goes on from the new view, rather than from a link that is gone.
  document.querySelector<HTMLElement>(view === "search" && !parameters.query ? "header textarea" : "main")?.focus();
}

addEventListener("hashchange", show);
// After a double click's first half has had its effect, another item's button may be under the pointer.
addEventListener("click", (event) => {
  if (event.detail > 1 && event.target instanceof HTMLButtonElement) event.preventDefault();
});
addEventListener("keydown", (event) => {
  if (event.key !== "/" || (event.target as Element).matches("input, textarea")) return;
  event.preventDefault();
  const box = document.querySelector<HTMLTextAreaElement>("header textarea");
  box?.focus();
  box?.select();
});
show();

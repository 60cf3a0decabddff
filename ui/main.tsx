import { type JSX, render } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { PageState } from "../server/protocol/page.ts";
import { takeToken, useProject } from "./brain.ts";
import { Announcement } from "./editor.tsx";
import { goTo, linkTo, type Parameters, parseLink } from "./links.ts";
import { enterView, leaveView } from "./memory.ts";
import { Form, Problem } from "./parts.tsx";
import { FileView, FolderView } from "./views/file.tsx";
import { HomeView } from "./views/home.tsx";
import { ImpactView } from "./views/impact.tsx";
import { NotesView } from "./views/notes.tsx";
import { ReviewView } from "./views/review.tsx";
import { SearchView } from "./views/search.tsx";
import { SymbolView } from "./views/symbol.tsx";
import { TasksView } from "./views/tasks.tsx";
import { TraceView } from "./views/trace.tsx";

const VIEWS = new Map<string, (given: Parameters, project: PageState) => JSX.Element>([
  ["review", (given, project) => <ReviewView given={given} project={project} />],
  ["search", (given) => <SearchView {...given} />],
  ["symbol", (given) => <SymbolView {...given} />],
  ["file", (given) => <FileView {...given} />],
  ["files", (given) => <FolderView {...given} />],
  ["impact", (given) => <ImpactView {...given} />],
  ["trace", (given) => <TraceView {...given} />],
  ["notes", (given) => <NotesView {...given} />],
  ["tasks", (given) => <TasksView {...given} />],
]);
const IN_MENU = ["review", "files", "impact", "trace", "notes", "tasks"];

function Page(): JSX.Element {
  const hash = useAddress();
  const { view, parameters } = parseLink(hash);
  const { reply: project, error } = useProject();
  useLayoutEffect(enterView, [hash]);
  useEffect(() => {
    const subject = parameters.name ?? parameters.query ?? parameters.file ?? view;
    document.title = `${subject.slice(0, 60)} · ${project?.name ?? "Brain"}`;
  });
  return (
    <>
      <header>
        <a class="name" href={linkTo("home")}>
          {project?.name ?? "Brain"}
        </a>
        <Form onSubmit={(fields) => goTo(linkTo("search", fields))}>
          <textarea
            key={parameters.query}
            name="query"
            rows={1}
            aria-label="Search"
            placeholder="Search (press /)"
            defaultValue={parameters.query}
            onKeyDown={submitOnEnter}
          />
          <button type="submit">Search</button>
        </Form>
        <nav aria-label="Views">
          {IN_MENU.map((name) => (
            <a href={linkTo(name)} aria-current={name === view && "page"}>
              {name}
            </a>
          ))}
        </nav>
        {typeof project?.progress_percent === "number" && (
          <span class="faint">Indexing, {project.progress_percent}%</span>
        )}
      </header>
      <div class="outage">
        {error && <Problem text={project ? `${error} What is shown may be out of date.` : error} />}
      </div>
      <main key={hash} tabIndex={-1}>
        {project && (VIEWS.get(view)?.(parameters, project) ?? <HomeView project={project} />)}
      </main>
      <Announcement />
    </>
  );
}

function useAddress(): string {
  const [hash, setHash] = useState(location.hash);
  useLayoutEffect(() => {
    addEventListener("hashchange", () => {
      takeToken();
      leaveView();
      setHash(location.hash);
    });
  }, []);
  return hash;
}

function submitOnEnter(event: KeyboardEvent): void {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  (event.target as HTMLTextAreaElement).form?.requestSubmit();
}

// After a double click's first half has had its effect, another item's button may be under the pointer.
addEventListener(
  "click",
  (event) => {
    if (event.detail > 1 && event.target instanceof HTMLButtonElement) event.preventDefault();
  },
  { capture: true },
);
addEventListener("keydown", (event) => {
  if (event.key !== "/" || (event.target as Element).matches("input, textarea")) return;
  event.preventDefault();
  const box = document.querySelector<HTMLTextAreaElement>("header textarea");
  box?.focus();
  box?.select();
});
history.scrollRestoration = "manual";
takeToken();
leaveView();
render(<Page />, document.body);

import type { JSX } from "preact";
import type { FolderReply } from "../../server/protocol/page.ts";
import type { FileOutlineReply } from "../../server/protocol/relations.ts";
import { useAnswer } from "../brain.ts";
import { History } from "../history.tsx";
import { fileLink, linkTo, type Parameters } from "../links.ts";
import { NoteOn } from "../note.tsx";
import { Answered, counted, Section } from "../parts.tsx";
import { SymbolName } from "../rows.tsx";
import { Source } from "../source.tsx";

export function FileView({ file = "", line }: Parameters): JSX.Element {
  // With a slash, no name is taken for a symbol's.
  const name = /^(?:\/|\w:)/.test(file) ? file : `./${file}`;
  const answer = useAnswer<FileOutlineReply>("symbol", { name });
  if (answer.error?.includes("not found")) {
    return (
      <>
        <Path path={file} />
        <p>This file is not in the index. It may have been moved, deleted or left out.</p>
      </>
    );
  }
  return (
    <Answered answer={answer}>
      {({ importers, outline, definition }) => (
        <div class="columns">
          <article>
            <Path path={file} />
            <p class="actions">
              <a href={linkTo("impact", { name: file })}>What depends on it</a>
            </p>
            <NoteOn file={file} text={definition} />
            <Source file={file} marked={line ? Number(line) : undefined} />
            <History name={name} />
          </article>
          <aside aria-label="What it defines">
            <Section title="Outline" items={outline.map((symbol) => <SymbolName symbol={symbol} />)} first={40} />
          </aside>
          <aside aria-label="What uses it">
            <Section title="Imported by" items={(importers ?? []).map((path) => <a href={fileLink(path)}>{path}</a>)} />
          </aside>
        </div>
      )}
    </Answered>
  );
}

export function FolderView({ folder }: Parameters): JSX.Element {
  return (
    <div class="narrow">
      {folder ? <Path path={folder} /> : <h1>Files</h1>}
      <Folder folder={folder} first={200} />
    </div>
  );
}

export function Folder({ folder, first }: { folder?: string | undefined; first: number }): JSX.Element {
  const nameOf = (path: string): string => path.slice(folder ? folder.length + 1 : 0);
  return (
    <Answered answer={useAnswer<FolderReply>("page folder", { folder })} isQuiet>
      {({ folders, files }) => {
        const folderItems = folders.map(({ path, files }) => (
          <>
            <a href={linkTo("files", { folder: path })}>{nameOf(path)}/</a>{" "}
            <span class="faint">{counted(files, "file")}</span>
          </>
        ));
        const items = [...folderItems, ...files.map((path) => <a href={fileLink(path)}>{nameOf(path)}</a>)];
        if (items.length === 0) return <p class="faint">No indexed file is here.</p>;
        return <Section title="Folders and files" items={items} first={first} />;
      }}
    </Answered>
  );
}

/** As a heading, in which each folder is a link. */
function Path({ path }: { path: string }): JSX.Element {
  const parts = path.split("/");
  return (
    <h1>
      {parts.slice(0, -1).map((part, position) => (
        <>
          <a href={linkTo("files", { folder: parts.slice(0, position + 1).join("/") })}>{part}</a>/
        </>
      ))}
      {parts.at(-1)}
    </h1>
  );
}

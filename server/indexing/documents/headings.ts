import type { Heading } from "./document-text.ts";

const FENCE = /^\s*(`{3,}|~{3,})/;
const HASH_HEADING = /^ {0,3}(#{1,6})[ \t]+(\S.*)/;
const MARKDOWN_UNDERLINE = /^ {0,3}(?:=+|-{2,})$/;
const ADORNMENT = /^([=\-~^"'`#*+.:_])\1{2,}$/;
const MAX_HEADING_LINE = 1000;

/** Headings of Markdown and MDX. Code blocks and front matter have none. */
export function markdownHeadings(text: string): Heading[] {
  const lines = trimmedLines(text);
  const headings: Heading[] = [];
  const frontMatterEnd = lines[0] === "---" ? lines.indexOf("---", 1) : -1;
  let fence: string | undefined;
  lines.forEach((line, index) => {
    if (index <= frontMatterEnd || line.length > MAX_HEADING_LINE) return;
    const marker = FENCE.exec(line)?.[1];
    if (fence || marker) {
      if (!fence) fence = line.includes("`", line.indexOf("`") + (marker?.length ?? 0)) ? undefined : marker;
      else if (marker?.startsWith(fence) && line.trim() === marker) fence = undefined;
      return;
    }
    const [, hashes, title] = HASH_HEADING.exec(line) ?? [];
    const below = lines[index + 1] ?? "";
    const opensParagraph = !lines[index - 1] || index === frontMatterEnd + 1;
    if (hashes && title) {
      headings.push({ title: plainTitle(title), level: hashes.length, line: index + 1, lastLine: index + 1 });
    } else if (opensParagraph && /^ {0,3}[^\s>|*+-]/.test(line) && MARKDOWN_UNDERLINE.test(below)) {
      const level = below.includes("=") ? 1 : 2;
      headings.push({ title: plainTitle(line), level, line: index + 1, lastLine: index + 2 });
    }
  });
  return headings;
}

/** Underlined headings, as in reStructuredText and much plain text. A style's level is its order of first use. */
export function underlinedHeadings(text: string): Heading[] {
  const lines = trimmedLines(text);
  const styles: string[] = [];
  return lines.flatMap((line, index) => {
    const above = lines[index - 1] ?? "";
    const below = lines[index + 1] ?? "";
    const title = line.trim();
    if (!title || below.length > MAX_HEADING_LINE || !ADORNMENT.test(below) || ADORNMENT.test(title)) return [];
    const isOverlined = above === below;
    if (!isOverlined && (above || line !== title || below.length < title.length / 2)) return [];
    const style = `${below[0]}${isOverlined}`;
    if (!styles.includes(style)) styles.push(style);
    return { title, level: styles.indexOf(style) + 1, line: isOverlined ? index : index + 1, lastLine: index + 2 };
  });
}

function trimmedLines(text: string): string[] {
  return text.split("\n").map((line) => line.trimEnd());
}

/** Without closing hashes, an anchor, link targets and emphasis. */
function plainTitle(title: string): string {
  return title
    .replace(/\s#+$|\s\{[^{}]*\}$/, "")
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, "$1")
    .replace(/`|\*\*/g, "");
}

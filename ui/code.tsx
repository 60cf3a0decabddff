import { common, createLowlight } from "lowlight";
import type { JSX } from "preact";

type SyntaxNode = ReturnType<typeof lowlight.highlight>["children"][number];

const lowlight = createLowlight(common);

interface CodeProps {
  text: string;
  file: string;
  firstLine: number;
  /** Line numbers. */
  marked?: number[];
}

/** Highlighting gives a tree rather than markup, so source never passes for HTML. */
export function Code({ text, file, firstLine, marked = [] }: CodeProps): JSX.Element {
  const source = text.replaceAll("\r", "").replace(/\n$/, "");
  const extension = file.slice(file.lastIndexOf(".") + 1);
  const nodes = lowlight.highlight(lowlight.registered(extension) ? extension : "plaintext", source).children;
  const lines: JSX.Element[][] = [[]];
  for (const { value, kind } of nodes.flatMap((node) => leavesOf(node, ""))) {
    for (const [position, piece] of value.split("\n").entries()) {
      if (position > 0) lines.push([]);
      lines.at(-1)?.push(<span class={kind}>{piece}</span>);
    }
  }
  return (
    <pre>
      {lines.map((pieces, offset) => (
        <div class={marked.includes(firstLine + offset) ? "line marked" : "line"} data-number={firstLine + offset}>
          {pieces}
        </div>
      ))}
    </pre>
  );
}

function leavesOf(node: SyntaxNode, kind: string): { value: string; kind: string }[] {
  if (node.type === "text") return [{ value: node.value, kind }];
  if (node.type !== "element") return [];
  const own = [node.properties.className].flat().join(" ");
  return node.children.flatMap((child) => leavesOf(child, own));
}

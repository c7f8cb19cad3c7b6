/** A lineage as text: a tree for people, JSON for programs, and DOT for Graphviz. */
import type { DatasetRef } from "../../datasets/dataset.ts";
import type { Quantum } from "../../datasets/quantum.ts";
import { type DataId, formatDataId } from "../../dimensions/data_id.ts";
import { fail } from "../../result/mod.ts";
import { formatJson } from "../../text/json.ts";
import type { Lineage } from "./lineage.ts";

/** An indented tree, JSON, or a Graphviz graph. */
export type LineageFormat = "tree" | "json" | "dot";

/** One line of a tree. The branches below an ID are shown only at its first appearance. */
interface Branch {
  readonly text: string;
  readonly id?: string;
  readonly below?: () => Branch[];
}

/** Keeps a name from breaking a line or steering a terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function caption(name: string, { dataId, run }: { dataId: DataId; run: string }): string[] {
  return [name, ...Object.keys(dataId).length > 0 ? [formatDataId(dataId)] : [], `in ${run}`].map(printable);
}

function rootBranch({ root, direction, datasets, quanta }: Lineage): Branch {
  const refs = new Map(datasets.map((ref) => [ref.id, ref]));
  const producers = new Map(quanta.flatMap((quantum) => quantum.outputs.map((id) => [id, quantum])));
  const uses = quanta.flatMap((quantum) => quantum.inputs.map((input) => ({ ...input, quantum })));
  const usesOf = Map.groupBy(uses, (use) => use.id);
  const unused = (used: boolean): string => used ? "" : " (not used)";
  const task = (verb: string, quantum: Quantum): string => `${verb} ${caption(quantum.task, quantum).join(" ")}`;
  function dataset(id: string, next: (id: string) => Branch[], note = ""): Branch {
    const ref = refs.get(id);
    return {
      id,
      text: `${ref ? caption(ref.type, ref).join(" ") : "(removed)"} [${id}]${note}`,
      below: () => next(id),
    };
  }
  function upstream(id: string): Branch[] {
    const quantum = producers.get(id);
    if (quantum === undefined) return [];
    const below = (): Branch[] =>
      quantum.inputs.map(({ id, type, used }) =>
        id === undefined ? { text: `${printable(type)} (removed)${unused(used)}` } : dataset(id, upstream, unused(used))
      );
    return [{ id: quantum.id, text: task("made by", quantum), below }];
  }
  function downstream(id: string): Branch[] {
    return (usesOf.get(id) ?? []).map(({ quantum, used }) => ({
      id: quantum.id,
      text: task("input of", quantum) + unused(used),
      below: () => quantum.outputs.map((output) => dataset(output, downstream)),
    }));
  }
  return dataset(root, (id) => {
    return [...direction === "downstream" ? [] : upstream(id), ...direction === "upstream" ? [] : downstream(id)];
  });
}

function formatTree(lineage: Lineage): string {
  const shown = new Set<string | undefined>();
  const waiting = [{ branch: rootBranch(lineage), lead: "", indent: "" }];
  let text = "";
  // A loop, since a long history would overflow the call stack.
  while (waiting.length > 0) {
    const { branch, lead, indent } = waiting.pop()!;
    const below = branch.below?.() ?? [];
    const isRepeat = below.length > 0 && shown.has(branch.id);
    shown.add(branch.id);
    text += `${lead}${branch.text}${isRepeat ? " (see above)" : ""}\n`;
    for (const [index, child] of isRepeat ? [] : below.toReversed().entries()) {
      const [own, inner] = index === 0 ? ["└─ ", "   "] : ["├─ ", "│  "];
      waiting.push({ branch: child, lead: indent + own, indent: indent + inner });
    }
  }
  return text;
}

function formatDot({ root, datasets, quanta }: Lineage): string {
  const escape = (line: string): string => line.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
  const node = (id: string, lines: string[], looks: string): string =>
    `  "${id}" [label="${lines.map(escape).join("\\n")}", ${looks}];`;
  const datasetNode = (ref: DatasetRef): string =>
    node(ref.id, caption(ref.type, ref), ref.id === root ? "shape=box, style=bold" : "shape=box");
  const quantumLines = (quantum: Quantum): string[] => [
    node(quantum.id, caption(quantum.task, quantum), "shape=ellipse"),
    ...quantum.inputs.flatMap(({ id, type, used }, index) => {
      const from = id ?? `${quantum.id}/${index}`;
      const edge = `  "${from}" -> "${quantum.id}"${used ? "" : " [style=dashed]"};`;
      return id === undefined ? [node(from, [printable(type), "(removed)"], "shape=box, style=dotted"), edge] : [edge];
    }),
    ...quantum.outputs.map((id) => `  "${quantum.id}" -> "${id}";`),
  ];
  return ["digraph lineage {", ...datasets.map(datasetNode), ...quanta.flatMap(quantumLines), "}\n"].join("\n");
}

/** A lineage as text that ends in a line break. */
export function formatLineage(lineage: Lineage, format: LineageFormat): string {
  if (format === "tree") return formatTree(lineage);
  if (format === "dot") return formatDot(lineage);
  if (format === "json") return `${formatJson(lineage, { indent: 2 })}\n`;
  return fail("InvalidArgument", `Cannot format a lineage as "${format}": use "tree", "json" or "dot"`);
}

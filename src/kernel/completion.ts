// What Tab offers.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type TypeScript from "typescript";
import { type Completion, type Converter, ts } from "./tslab.js";

/** Inside a string: the values that its type allows, or else the names of files. */
export function completionAt(converter: Converter, declarations: string, source: string, position: number): Completion {
  const text = stringAround(source, position);
  if (!text) return converter.complete(declarations, source, position);
  const { start, end, isModule } = text;
  const typed = source.slice(start, position);
  const choices = isModule ? [] : converter.complete(declarations, source, position).candidates;
  if (choices.length > 0) return { start, end, candidates: choices.filter((choice) => choice.startsWith(typed)) };
  const escaped = (path: string) =>
    path.replaceAll("\\", "\\\\").replaceAll(source[start - 1], `\\${source[start - 1]}`);
  return { start, end: position, candidates: pathsFrom(typed.replace(/\\(.)/g, "$1")).map(escaped) };
}

/** Where the contents of the string that holds `position` start and end. One that is not closed yet ends there. */
function stringAround(source: string, position: number) {
  const file = ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest, true);
  const find = (node: TypeScript.Node): TypeScript.StringLiteralLike | undefined => {
    if (position <= node.getStart() || position > node.end) return undefined;
    if (ts.isStringLiteralLike(node)) return node.isUnterminated || position < node.end ? node : undefined;
    return ts.forEachChild(node, find);
  };
  const node = ts.forEachChild(file, find);
  if (!node) return undefined;
  const { parent } = node;
  const isModule =
    ts.isImportDeclaration(parent) ||
    ts.isExportDeclaration(parent) ||
    (ts.isCallExpression(parent) && ["import", "require"].includes(parent.expression.getText()));
  return { start: node.getStart() + 1, end: node.isUnterminated ? position : node.end - 1, isModule };
}

/** The paths that start with this text. A folder ends in a slash, and hidden files are offered only after a dot. */
function pathsFrom(typed: string): string[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  const head = typed.slice(folder.length);
  try {
    const names = readdirSync(folder || ".").filter(
      (name) => name.startsWith(head) && (head !== "" || name[0] !== "."),
    );
    const isFolder = (name: string) => statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory();
    return names.sort().map((name) => folder + name + (isFolder(name) ? "/" : ""));
  } catch {
    return [];
  }
}

// What is done to a cell before tslab compiles it.
import type TypeScript from "typescript";
import { ts } from "./tslab.js";

/** A statement that gives the line of the next, and whether that is at the top of the cell. It survives compiling. */
export const MARK = /void "nanvolve (top|inner) (\d+)"/g;

/** The cell with its shorthand properties spelt out, and a mark before each statement that can throw. */
export function prepared(source: string): string {
  const file = ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest, true);
  const insertions: [position: number, text: string][] = [];
  const visit = (node: TypeScript.Node): void => {
    // tslab does not see a variable from an earlier cell in `{ variance }`, and would throw a ReferenceError.
    if (ts.isShorthandPropertyAssignment(node)) insertions.push([node.name.end, `: ${node.name.text}`]);
    if (takesMark(node)) {
      const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
      insertions.push([node.pos, `;void "nanvolve ${node.parent === file ? "top" : "inner"} ${line}";`]);
    }
    ts.forEachChild(node, visit);
  };
  ts.forEachChild(file, visit);
  return withInsertions(source, insertions);
}

export function withInsertions(source: string, insertions: (readonly [position: number, text: string])[]): string {
  return [...insertions]
    .sort(([a], [b]) => b - a)
    .reduce((text, [position, inserted]) => text.slice(0, position) + inserted + text.slice(position), source);
}

function takesMark(node: TypeScript.Node): boolean {
  const { parent } = node;
  if (!(ts.isSourceFile(parent) || ts.isBlock(parent) || ts.isCaseClause(parent) || ts.isDefaultClause(parent)))
    return false;
  if (!(parent.statements as readonly TypeScript.Node[]).includes(node)) return false;
  // Overloads must stay together, and "use strict" must come first.
  if (ts.isFunctionDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
    return false;
  return !(ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression));
}

// What is done to a cell after tslab has compiled it.
import type TypeScript from "typescript";
import { namesStoredBy } from "./declarations.js";
import { MARK, withInsertions } from "./source.js";
import { ts } from "./tslab.js";

export interface CellScript {
  /**
   * An expression for a function. Called on an object with an `__awaiter`, it passes its argument the cell's body: a function
   * of `exports`, `require` and the `CellHooks`.
   */
  code: string;
  /** The line of the cell that a place in the code came from. Both count from 1. */
  lineAt(line: number, column: number): number | undefined;
}

export interface CellHooks {
  /** Called before each statement at the top of the cell. */
  at(line: number): void;
  /** Asks for a variable to be given each value that any cell stores under its name. */
  follow(name: string, assign: (value: unknown) => void): void;
}

const HOOKS = "__nanvolve__";

export function scriptOf(output: string): CellScript {
  // tslab tells of an await at the top of a cell, but not of a `for await`.
  let code = `__cell__(${/\bawait\b/.test(output) ? "async " : ""}function (exports, require, ${HOOKS}) {${withSharedVariables(output)}\n});`;
  if (/\basync\b/.test(code)) {
    // For this target each async function becomes a generator, which the kernel can stop between any two steps.
    const compilerOptions = { target: ts.ScriptTarget.ES2016, useDefineForClassFields: true };
    code = ts.transpileModule(code, { fileName: "cell.js", compilerOptions }).outputText;
  }
  code = `(function (__cell__) {${code}\n})`;
  const marks: [offset: number, line: number][] = [];
  // Each replacement is as long as its mark, so the offsets hold.
  code = code.replace(MARK, (mark, place: string, line: string, offset: number) => {
    marks.push([offset, Number(line)]);
    return (place === "top" ? `${HOOKS}.at(${line})` : "").padEnd(mark.length);
  });
  return {
    code,
    lineAt(line, column) {
      const offset = code.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
      return marks.filter(([start]) => start <= offset).at(-1)?.[1];
    },
  };
}

/**
 * tslab keeps a cell's variables local, and copies each assignment to `exports`, where later cells read and write them. So
 * the cell's own functions would never see a later value. The variables that they use are made to follow `exports`.
 */
function withSharedVariables(output: string): string {
  // Clearing the names first would lose their earlier values if the cell fails.
  let code = output.replace(/^(exports\.[^\s=]+ = )+void 0;\n/gm, "");
  const file = ts.createSourceFile("cell.js", code, ts.ScriptTarget.Latest, true);
  const used = namesInFunctions(file);
  const stored = namesStoredBy(output);
  const shared: string[] = [];
  const early: [position: number, text: string][] = [];
  for (const statement of file.statements) {
    const names = declaredBy(statement).filter((name) => used.has(name));
    shared.push(...names);
    // In `const a = 1, b = fail()`, tslab would store a only after b.
    const parts = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
    for (let i = 1; i < parts.length; i++) {
      const stores = declaredBy(parts[i - 1])
        .filter((name) => stored.has(name))
        .map((name) => `exports.${name} = ${name}, `);
      early.push([parts[i].pos, `{} = (${stores.join("")}0), `]);
    }
    if (names.length === 0 || !ts.isVariableStatement(statement)) continue;
    const start = statement.getStart();
    code = code.slice(0, start) + code.slice(start).replace(/^const/, "let  ");
  }
  // A variable whose declaration has not run yet refuses the value, and gets its own soon.
  const follows = shared.map(
    (name) => `${HOOKS}.follow("${name}", (__value__) => { try { ${name} = __value__; } catch {} });`,
  );
  return `${follows.join("")}\n${withInsertions(code, early)}`;
}

function declaredBy(node: TypeScript.Node): string[] {
  if (ts.isIdentifier(node)) return [node.text];
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(declaredBy);
  if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node)) return [...node.elements].flatMap(declaredBy);
  const isNamed =
    ts.isVariableDeclaration(node) ||
    ts.isBindingElement(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node);
  return isNamed && node.name ? declaredBy(node.name) : [];
}

/** Every name that code which may run later mentions. */
function namesInFunctions(file: TypeScript.SourceFile): Set<string> {
  const names = new Set<string>();
  const visit = (node: TypeScript.Node, isInside: boolean): void => {
    if (isInside && ts.isIdentifier(node)) names.add(node.text);
    ts.forEachChild(node, (child) => visit(child, isInside || ts.isFunctionLike(node) || ts.isClassLike(node)));
  };
  visit(file, false);
  return names;
}

// Where the compiler's complaints concern our own functions and names.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import type TypeScript from "typescript";
import { withInsertions } from "./source.js";
import { type Converter, type Diagnostic, lastCell, ts } from "./tslab.js";

/** The codes of "this argument, or a field of it, is not what the parameter takes". */
const MISFITS = new Set([2322, 2345, 2353, 2559, 2561, 2739, 2740, 2741, 2769, 2820]);
/** The codes of "cannot find name". */
const UNKNOWN_NAMES = new Set([2304, 2503, 2552, 18004]);

/**
 * Our functions check their own arguments, and say more than the compiler can. They also take a plain object whose texts
 * the compiler has widened to `string`. So this gives the cell that was just converted, with such arguments cast to `any`.
 */
export function withArgumentsUnchecked(source: string, diagnostics: Diagnostic[]): string {
  const cell = lastCell();
  if (!cell) return source;
  const { file, checker, start } = cell;
  const unchecked = new Set<TypeScript.Expression>();
  for (const diagnostic of diagnostics) {
    if (!MISFITS.has(diagnostic.code) || diagnostic.fileName) continue;
    const position = start + diagnostic.start.offset;
    // The compiler stops at a call's first misfit, and blames the callee where no overload fits.
    for (const call of callsAround(file, position).filter((own) => isOurs(checker, own))) {
      const isOnCallee = position < call.arguments.pos;
      const rest = isOnCallee
        ? call.arguments.slice(Math.min(1, call.arguments.length - 1))
        : call.arguments.filter(({ end }) => end > position);
      for (const argument of rest) if (!ts.isSpreadElement(argument)) unchecked.add(argument);
    }
  }
  const insertions = [...unchecked].flatMap((argument) => [
    [argument.getStart(file) - start, "("] as const,
    [argument.end - start, ") as any"] as const,
  ]);
  return withInsertions(source, insertions);
}

/** The calls that a complaint at this position can be about: the innermost around it, and that which takes its result. */
function callsAround(file: TypeScript.SourceFile, position: number): TypeScript.CallExpression[] {
  let calls: TypeScript.CallExpression[] = [];
  const visit = (node: TypeScript.Node): void => {
    if (position < node.getStart(file) || position >= node.end) return;
    if (ts.isFunctionLike(node) && position > node.getStart(file)) calls = [];
    if (ts.isCallExpression(node)) calls = position === node.getStart(file) ? [...calls, node] : [node];
    ts.forEachChild(node, visit);
  };
  ts.forEachChild(file, visit);
  return calls;
}

function isOurs(checker: TypeScript.TypeChecker, call: TypeScript.CallExpression): boolean {
  const declaration = checker.getTypeAtLocation(call.expression).getCallSignatures()[0]?.declaration;
  const file = declaration?.getSourceFile().fileName;
  const manifest = file && ts.findConfigFile(dirname(file), ts.sys.fileExists, "package.json");
  return Boolean(manifest && /"name":\s*"@nanvolve\//.test(readFileSync(manifest, "utf8")));
}

/** Adds the import to write to each complaint of an unknown name that is one of ours. */
export function withImportHints(diagnostics: Diagnostic[], source: string, converter: Converter): Diagnostic[] {
  const nameIn = ({ code, start, end, fileName }: Diagnostic) =>
    UNKNOWN_NAMES.has(code) && !fileName ? source.slice(start.offset, end.offset) : "";
  if (!diagnostics.some(nameIn)) return diagnostics;
  const ours = exportedNames(converter);
  const missing = [...new Set(diagnostics.map(nameIn))].filter((name) => ours.has(name));
  const line = `import { ${missing.sort().join(", ")} } from "nanvolve";`;
  return diagnostics.map((diagnostic) => {
    const name = nameIn(diagnostic);
    return ours.has(name)
      ? { ...diagnostic, messageText: `${name} has not been imported; add this line: ${line}` }
      : diagnostic;
  });
}

/** Types as well as values. */
function exportedNames(converter: Converter): Set<string> {
  converter.inspect("", 'import "nanvolve";', 0);
  const cell = lastCell();
  const specifier = cell?.file.statements.find(ts.isImportDeclaration)?.moduleSpecifier;
  const module = specifier && cell.checker.getSymbolAtLocation(specifier);
  return new Set(module ? cell.checker.getExportsOfModule(module).map(({ name }) => name) : []);
}

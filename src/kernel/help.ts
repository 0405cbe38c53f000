// What Shift-Tab shows.
import type TypeScript from "typescript";
import { type Converter, lastCell, ts } from "./tslab.js";

/** The function whose brackets the cursor is in, unless it is on the name of an option or of another function. */
export function helpAt(
  converter: Converter,
  declarations: string,
  source: string,
  position: number,
): TypeScript.QuickInfo | undefined {
  const own = converter.inspect(declarations, source, position);
  const callee = own?.documentation?.length ? undefined : calleeAround(source, position);
  const info = (callee !== undefined && converter.inspect(declarations, source, callee)) || own;
  const options = info && optionsOf(callee ?? position);
  if (!options?.length) return info;
  return {
    ...info,
    tags: [
      ...(info?.tags ?? []),
      { name: "options", text: [{ kind: "text", text: `\nOptions:\n${options.join("\n")}` }] },
    ],
  } as TypeScript.QuickInfo;
}

/** The position of the name of the innermost function whose brackets hold `position`. They need not be closed yet. */
function calleeAround(source: string, position: number): number | undefined {
  let found: number | undefined;
  const visit = (node: TypeScript.Node): void => {
    if (ts.isCallExpression(node) && position >= node.arguments.pos) {
      const isClosed = source[node.end - 1] === ")" && node.end > node.arguments.end;
      if (position < node.end || (!isClosed && source.slice(node.end, position).trim() === ""))
        found = node.expression.end - 1;
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest));
  return found;
}

/** A line for each option of the function whose name is at `position` of the cell that was just inspected. */
function optionsOf(position: number): string[] {
  const cell = lastCell();
  if (!cell) return [];
  const { file, checker, start } = cell;
  const at = start + position;
  const nameIn = (node: TypeScript.Node): TypeScript.Node | undefined => {
    if (at < node.pos || at > node.end) return undefined;
    return ts.isIdentifier(node) ? node : ts.forEachChild(node, nameIn);
  };
  const name = nameIn(file);
  const [signature] = name ? checker.getTypeAtLocation(name).getCallSignatures() : [];
  const parameter = signature?.parameters.at(-1);
  if (!parameter || !/options|target/i.test(parameter.name)) return [];
  const given = checker.getNonNullableType(checker.getTypeOfSymbolAtLocation(parameter, file));
  const type = checker.getBaseConstraintOfType(given) ?? given;
  const options = (type.isUnion() ? type.types : [type]).flatMap((part) => part.getProperties());
  const lines = options.map((option) => {
    const meaning = ts.displayPartsToString(option.getDocumentationComment(checker)).replace(/\s+/g, " ");
    return [
      option.name,
      `  ${option.name}: ${meaning || checker.typeToString(checker.getTypeOfSymbolAtLocation(option, file))}`,
    ] as const;
  });
  return [...new Map(lines).values()];
}

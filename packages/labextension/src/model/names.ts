// The names that a notebook's cells declare. The parser is that of JupyterLab's editor, so it gets past a cell with errors.
import { parser } from "@lezer/javascript";

const typeScript = parser.configure({ dialect: "ts" });

/** The variables, functions, classes and imports of one TypeScript cell, but for what it imports from nanvolve unrenamed. */
export function declaredNames(cell: string): string[] {
  const names = new Set<string>();
  const textOf = ({ from, to }: { from: number; to: number }) => cell.slice(from, to);
  typeScript.parse(cell).iterate({
    enter({ name, node }) {
      // Later cells cannot see a function's own names. A block's they can, where it has a `var`.
      if (name === "ParamList" || (name === "Block" && /Function|Method/.test(node.parent?.name ?? ""))) return false;
      const isShorthand =
        name === "PropertyName" && node.parent?.name === "PatternProperty" && node.nextSibling?.name !== ":";
      const origin = node.parent?.name === "ImportGroup" && node.parent.parent?.getChild("String");
      const isOurs = origin && textOf(origin).slice(1, -1) === "nanvolve" && node.prevSibling?.name !== "as";
      const isEnum = name === "TypeDefinition" && node.parent?.name === "EnumDeclaration";
      if ((name === "VariableDefinition" && !isOurs) || isShorthand || isEnum) names.add(textOf(node));
      return true;
    },
  });
  return [...names];
}

/** Python binds names in too many ways to list, so every name that a cell uses counts, but for attributes. */
export function usedNames(cell: string): string[] {
  return cell.match(/(?<![.\p{ID_Continue}])[\p{ID_Start}_]\p{ID_Continue}*/gu) ?? [];
}

// The types of the notebook's variables, which the next cell is checked against. They are the text of a .d.ts file.
import type TypeScript from "typescript";
import { ts } from "./tslab.js";

/** Every name that a compiled cell stores, if it runs to its end. */
export function namesStoredBy(output: string): Set<string> {
  const stores = output.matchAll(/\bexports\.([^\s=.()]+) = |\bdefineProperty\(exports, "([^"]+)"/g);
  return new Set(Array.from(stores, ([, assigned, defined]) => assigned ?? defined));
}

/** What is declared once a cell has ended early: all that it would have left, but the names it `missed` are as `before`. */
export function declarationsShortOf(missed: ReadonlySet<string>, before: string, after: string): string {
  const printer = ts.createPrinter();
  const part = (text: string, isKept: (name: string) => boolean, keepsOthers: boolean) => {
    const file = ts.createSourceFile("declarations.d.ts", text, ts.ScriptTarget.Latest);
    const statements = file.statements.flatMap((statement) => narrowed(statement, isKept, keepsOthers));
    return statements.map((statement) => `${printer.printNode(ts.EmitHint.Unspecified, statement, file)}\n`).join("");
  };
  return part(after, (name) => !missed.has(name), true) + part(before, (name) => missed.has(name), false);
}

/** The statement with only some of its names. One that declares no name stays if it `keepsOthers`. */
function narrowed(
  statement: TypeScript.Statement,
  isKept: (name: string) => boolean,
  keepsOthers: boolean,
): TypeScript.Statement[] {
  const { factory } = ts;
  const keeps = ({ name }: { name?: TypeScript.Node }) =>
    name && ts.isIdentifier(name) ? isKept(name.text) : keepsOthers;
  if (ts.isVariableStatement(statement)) {
    const kept = statement.declarationList.declarations.filter(keeps);
    const list = factory.updateVariableDeclarationList(statement.declarationList, kept);
    return kept.length > 0 ? [factory.updateVariableStatement(statement, statement.modifiers, list)] : [];
  }
  if (!ts.isImportDeclaration(statement) || !statement.importClause)
    return keeps(statement as { name?: TypeScript.Node }) ? [statement] : [];
  const { name, namedBindings, isTypeOnly } = statement.importClause;
  const importing = (...parts: [TypeScript.Identifier?, TypeScript.NamedImportBindings?]) =>
    factory.createImportDeclaration(
      undefined,
      factory.createImportClause(isTypeOnly, parts[0], parts[1]),
      statement.moduleSpecifier,
    );
  const imports = name && keeps({ name }) ? [importing(name)] : [];
  if (!namedBindings) return imports;
  if (ts.isNamespaceImport(namedBindings))
    return keeps(namedBindings) ? [...imports, importing(undefined, namedBindings)] : imports;
  const elements = namedBindings.elements.filter(keeps);
  return elements.length > 0 ? [...imports, importing(undefined, factory.createNamedImports(elements))] : imports;
}

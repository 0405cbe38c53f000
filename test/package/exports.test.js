// Whatever ships is kept for good. A name joins exports.txt on purpose (`npx vitest run test/package --update`), and never leaves.
import { join } from "node:path";
import * as nanvolve from "nanvolve";
import ts from "typescript";
import { expect, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";

const ENTRIES = {
  nanvolve: "dist/index.d.ts",
  "@nanvolve/core in Node": "packages/core/dist/node.d.ts",
  "@nanvolve/core in a browser": "packages/core/dist/index.d.ts",
  "@nanvolve/io in Node": "packages/io/dist/node.d.ts",
  "@nanvolve/io in a browser": "packages/io/dist/index.d.ts",
  "@nanvolve/display in Node": "packages/display/dist/node.d.ts",
  "@nanvolve/display in a browser": "packages/display/dist/index.d.ts",
};

const paths = Object.values(ENTRIES).map((path) => join(root, path));
const program = ts.createProgram(paths, { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();

/** An entry's declared exports, as [name, symbol], with re-exports followed. */
function declaredBy(path) {
  const entry = checker.getSymbolAtLocation(program.getSourceFile(join(root, path)));
  const follow = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  return checker.getExportsOfModule(entry).map((symbol) => [symbol.name, follow(symbol)]);
}

const isValue = ([, symbol]) => Boolean(symbol.flags & ts.SymbolFlags.Value);
const namesOf = (entries) => entries.map(([name]) => name).sort();

test("the public names are those on record", async () => {
  const sections = Object.entries(ENTRIES).map(([title, path]) => {
    const lines = declaredBy(path).map((entry) => (isValue(entry) ? entry[0] : `type ${entry[0]}`));
    return `# ${title}\n${lines.sort().join("\n")}\n`;
  });
  const { kernels, models } = nanvolve;
  for (const [title, group] of Object.entries({ kernels, models })) {
    sections.push(`# ${title}\n${Object.keys(group).sort().join("\n")}\n`);
  }
  await expect(sections.join("\n")).toMatchFileSnapshot("exports.txt");
});

test("the package exports just the values that it declares", () => {
  expect(Object.keys(nanvolve).sort()).toEqual(namesOf(declaredBy(ENTRIES.nanvolve).filter(isValue)));
});

// Turns a Markdown page into one module that checks the page's own claims.
import ts from "typescript";

/** The page's ```ts blocks, joined. Other lines are left blank, so line numbers in errors are the page's. */
export function codeOf(markdown) {
  let isCode = false;
  const lines = markdown.split("\n").map((line) => {
    if (!line.trimStart().startsWith("```")) return isCode ? line : "";
    isCode = /^```(ts|typescript)$/.test(line.trim());
    return "";
  });
  return lines.join("\n");
}

/** JavaScript in which each `expression; // → value` has become a call of `checkShown`. */
export function withChecks(code) {
  const source = ts.createSourceFile("page.ts", code, ts.ScriptTarget.ES2022, true);
  const edits = [];
  const visit = (node) => {
    const claim = ts.isExpressionStatement(node) && /^[ \t]*\/\/ → (.*)/.exec(code.slice(node.end));
    if (!claim) return ts.forEachChild(node, visit);
    const line = source.getLineAndCharacterOfPosition(node.end).line + 1;
    const call = `checkShown(${node.expression.getText()}, ${keepingDigits(claim[1])}, ${line});`;
    edits.unshift([node.getStart(), node.end + claim[0].length, call]);
  };
  visit(source);
  const checked = edits.reduce((text, [from, to, call]) => text.slice(0, from) + call + text.slice(to), code);
  const stray = checked.split("\n").findIndex((line) => line.includes("// →"));
  if (stray >= 0)
    throw new Error(`line ${stray + 1}: "// →" must follow an expression statement, or nothing checks it`);

  const imports = `import { checkShown, ShownNumber } from "${new URL("shown.js", import.meta.url)}";`;
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  return ts.transpileModule(imports + checked, { compilerOptions }).outputText;
}

/** A literal whose numbers remember how they were spelt. Strings and names are left alone. */
function keepingDigits(literal) {
  const tokens = /"(?:[^"\\]|\\.)*"|[A-Za-z_]\w*|(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)/g;
  return literal.replace(tokens, (token, number) => (number ? `new ShownNumber("${number}")` : token));
}

/** The type errors in these TypeScript files. As in a notebook, `strict` is off. */
export function typeErrorsOf(paths) {
  const program = ts.createProgram(paths, {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    moduleDetection: ts.ModuleDetectionKind.Force,
    types: ["node"],
    skipLibCheck: true,
    noEmit: true,
  });
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => ({
    path: file?.fileName,
    message: `line ${file?.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
  }));
}

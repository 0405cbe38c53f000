// The kernel that the kernelspec starts: our pinned tslab, repaired. Usage: node kernel.js CONNECTION_FILE
import { createRequire } from "node:module";

const fromTslab = createRequire(createRequire(import.meta.url).resolve("tslab"));
const ts = fromTslab("@tslab/typescript-for-tslab");
const converters = fromTslab("./converter.js");

/** Turns each `{ name }` into `{ name: name }`. */
function expandShorthand(source) {
  const names = [];
  const visit = (node) => {
    if (ts.isShorthandPropertyAssignment(node)) names.push(node.name);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest));
  return names.reduceRight((text, name) => `${text.slice(0, name.end)}: ${name.text}${text.slice(name.end)}`, source);
}

// tslab 1.0.22 does not see a variable from an earlier cell when it is written as a shorthand property, so
// `convolve(data, kernel, { variance })` throws a ReferenceError. Cells are compiled with such properties spelt out.
const { createConverter } = converters;
converters.createConverter = (options) => {
  const converter = createConverter(options);
  const convert = (declarations, source) => {
    const converted = converter.convert(declarations, expandShorthand(source));
    // Errors must give positions in the cell as it was typed.
    return converted.diagnostics.length > 0 ? converter.convert(declarations, source) : converted;
  };
  return { ...converter, convert };
};

// zeromq puts off every 512th send unless it has no timeout, and refuses others meanwhile. tslab never waits, so a cell
// would lose output, and the message that it has finished.
const zeromq = fromTslab("zeromq");
for (const name of ["Publisher", "Router"]) {
  const Socket = zeromq[name];
  zeromq[name] = class extends Socket {
    constructor() {
      super({ sendTimeout: 0, sendHighWaterMark: 100_000 });
    }
  };
}

// Jupyter sets this for a kernel that should not outlive it. tslab alone would run for ever after a killed server.
if (process.env.JPY_PARENT_PID) {
  const parent = process.ppid;
  setInterval(() => process.ppid === parent || process.exit(1), 1000).unref();
}

// Left to itself, tslab would hand over to any other copy that it finds above the notebook.
fromTslab("./main.js").startKernel({ configPath: process.argv[2], enableFindLocal: false });

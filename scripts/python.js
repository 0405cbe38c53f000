// Runs a tool of .venv in the checkout: `node scripts/python.js ruff check`.
import { main, run } from "./setup/commands.js";
import { pythonOf, venv } from "./setup/paths.js";

await main(() => run(pythonOf(venv), ["-m", ...process.argv.slice(2)], { cwd: process.cwd() }));

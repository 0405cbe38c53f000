// `npm run setup [-- --tests] [-- --prefix FOLDER]`: the set-up alone. The options are those of setUp.
import { parseArgs } from "node:util";
import { main, ScriptError } from "./setup/commands.js";
import { setUp } from "./setup/index.js";

function readOptions() {
  try {
    return parseArgs({ options: { prefix: { type: "string" }, tests: { type: "boolean" } } }).values;
  } catch (error) {
    throw new ScriptError(`${error.message}. The options are --tests and --prefix FOLDER.`);
  }
}

await main(() => setUp(readOptions()));

// Copies a variable out of a notebook's kernel. tslab has no comms, so the value comes back as a display message.
import type { NotebookPanel } from "@jupyterlab/notebook";
import { KernelMessage } from "@jupyterlab/services";
import { literal } from "../model/code.js";
import { MAX_MEBIBYTES, MIME_TYPE, pythonExportCell, pythonListCell } from "./python-variables.js";

export type Language = "typescript" | "python";

/** A name, and after it any attributes, numbers and keys in quotes. */
const VARIABLE =
  /^[\p{ID_Start}$_][\p{ID_Continue}$]*(\.[\p{ID_Start}$_][\p{ID_Continue}$]*|\[("[^"\\\n]*"|'[^'\\\n]*'|\d+)\])*$/u;

/**
 * A cell that displays the variable as JSON, in the form that worker/variable.ts reads. It is one block, so it leaves
 * no name behind, and it does not need nanvolve to be installed.
 */
function exportCell(name: string): string {
  return `{
  const __bytes = { total: 0 };
  const __json = JSON.stringify(${name}, (_, value) => {
    if (typeof value === "bigint") return Number(value);
    if (value === Infinity || value === -Infinity) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    __bytes.total += value.byteLength;
    if (__bytes.total > ${MAX_MEBIBYTES} * 2 ** 20) throw "It is past the limit of ${MAX_MEBIBYTES} MiB; write it to a file and open that.";
    const base64 = require("node:buffer").Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64");
    return { $typed: Object.prototype.toString.call(value).slice(8, -1), base64 };
  });
  require("tslab").display.raw("${MIME_TYPE}", __json ?? "null");
}`;
}

export async function readVariable(notebook: NotebookPanel, language: Language, name: string): Promise<Blob> {
  // The name goes into code, so it must be a name and no more.
  if (!VARIABLE.test(name))
    throw new Error(`That is not a variable's name; type one such as map, result.variance or ds["sst"].`);
  return new Blob([await ask(notebook, language === "python" ? pythonExportCell(name) : exportCell(name))]);
}

/** What a Python notebook holds that the panel can open, the parts of Datasets and DataFrames included. */
export async function pythonArrays(notebook: NotebookPanel): Promise<string[]> {
  return JSON.parse(await ask(notebook, pythonListCell()));
}

/** Whether the kernel finds a file at this path. It stays in the folder where it started, though its notebook moves. */
export async function kernelFinds(notebook: NotebookPanel, language: Language, path: string): Promise<boolean> {
  const code =
    language === "python"
      ? `__import__("IPython").display.display({"${MIME_TYPE}": str(int(__import__("os").path.exists(${literal(path)})))}, raw=True)`
      : `void require("tslab").display.raw("${MIME_TYPE}", require("node:fs").existsSync(${literal(path)}) ? "1" : "0");`;
  return (await ask(notebook, code)) === "1";
}

/** Runs code outside the notebook's history, and returns the JSON that it displays. */
async function ask({ sessionContext }: NotebookPanel, code: string): Promise<string> {
  await sessionContext.ready;
  const kernel = sessionContext.session?.kernel;
  if (!kernel) throw new Error("Its notebook has no running kernel; start one, and run the cell that defines it.");
  const future = kernel.requestExecute({ code, store_history: false, stop_on_error: false });
  let json: unknown;
  let complaint = "";
  let isUndefined = false;
  future.onIOPub = (message) => {
    if (KernelMessage.isDisplayDataMsg(message)) json ??= message.content.data[MIME_TYPE];
    if (KernelMessage.isStreamMsg(message) && message.content.name === "stderr") complaint += message.content.text;
    if (!KernelMessage.isErrorMsg(message)) return;
    complaint = message.content.evalue;
    isUndefined = /^(Name|Reference|Key|Attribute)Error$/.test(message.content.ename);
  };
  await future.done.catch(() =>
    Promise.reject(new Error("Its kernel stopped; run the cell that defines it, and try again.")),
  );
  if (typeof json === "string") return json;
  if (isUndefined || complaint.includes("Cannot find name"))
    throw new Error("It is not defined; run the cell that defines it first.");
  // tslab starts a compiler error with its position, and colours a thrown one.
  const [line] = stripColours(complaint)
    .replace(/^\d+:\d+ - /, "")
    .split("\n");
  throw new Error(line || "The kernel did not send it; try again.");
}

function stripColours(text: string): string {
  return text.replaceAll("\u001b", "").replace(/\[\d+m/g, "");
}

// Gives each request to execute an execution of its own, and what tslab lacks: `error` outputs, and the request's flags.
import type { ErrorOutput } from "./errors.js";
import { Execution } from "./execution.js";
import { pollSignal } from "./signals.js";
import { type ExecuteRequest, jupyter } from "./tslab.js";

interface Request {
  send(error: ErrorOutput): void;
  error?: ErrorOutput;
  /** Whether it failed without aborting the requests behind it. */
  hasFailedAlone?: boolean;
}

/** By the content of their messages. */
const requests = new WeakMap<object, Request>();
let latest: Request | undefined;

/** Shows an error under the cell that is running, or that ran last. */
export function sendError(error: ErrorOutput): void {
  if (!latest) return;
  latest.error = error;
  latest.send(error);
}

export function trackRequests(): void {
  const server = jupyter.ZmqServer.prototype;
  const receive = server.handleExecute;
  server.handleExecute = function (socket, message) {
    requests.set(message.content, {
      send: (error) => {
        if ((message.content as ExecuteRequest).silent) return;
        const output = message.createReply();
        output.header.msg_type = "error";
        output.content = error;
        output.signAndSend(this.connInfo.key, this.iopub);
      },
    });
    return receive.call(this, socket, message);
  };

  const handler = jupyter.JupyterHandlerImpl.prototype;
  const { handleExecute, handleExecuteImpl, handleComplete } = handler;
  handler.handleExecute = async function (request, ...writers) {
    const reply = await handleExecute.call(this, request, ...writers);
    const { error, hasFailedAlone } = requests.get(request) ?? {};
    return { ...error, ...reply, ...(hasFailedAlone && { status: "error" }) };
  };
  handler.handleExecuteImpl = async function (request, ...writers) {
    const { silent = false, store_history: isStored = true, stop_on_error: stopsOthers = true } = request;
    // A Stop that came while nothing ran is not meant for this cell.
    pollSignal();
    const restoreOutputs = outputsAsNow();
    const own = requests.get(request) as Request;
    latest = own;
    Execution.foreground = new Execution(this.execCount + 1);
    // tslab counts every request.
    if (silent || !isStored) this.execCount--;
    try {
      return await handleExecuteImpl.call(this, request, ...(silent ? writers.map(() => () => {}) : writers));
    } catch (count) {
      if (stopsOthers && !silent) throw count;
      own.hasFailedAlone = true;
      return count;
    } finally {
      Execution.foreground = undefined;
      if (silent) restoreOutputs();
    }
  };
  // Jupyter counts characters, and JavaScript counts an emoji or a mathematical letter as two.
  handler.handleComplete = function ({ code, cursor_pos: cursor }) {
    const reply = handleComplete.call(this, { code, cursor_pos: [...code].slice(0, cursor).join("").length });
    const counted = (offset: number) => [...code.slice(0, offset)].length;
    return { ...reply, cursor_start: counted(reply.cursor_start), cursor_end: counted(reply.cursor_end) };
  };
}

/** Gives the function that sends later output, such as a timer's, to the cell that gets it now. */
function outputsAsNow(): () => void {
  const now = [latest, process.stdout.write, process.stderr.write, jupyter.lastWriteDisplayData] as const;
  return () => {
    [latest, process.stdout.write, process.stderr.write, jupyter.lastWriteDisplayData] = now;
  };
}

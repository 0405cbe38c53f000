// Gives each request to execute a run of its own, and a way to send Jupyter an `error` output, which tslab lacks.
import type { ErrorOutput } from "./errors.js";
import { Execution } from "./execution.js";
import { pollSignal } from "./signals.js";
import { jupyter } from "./tslab.js";

interface Request {
  send(error: ErrorOutput): void;
  error?: ErrorOutput;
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
        const output = message.createReply();
        output.header.msg_type = "error";
        output.content = error;
        output.signAndSend(this.connInfo.key, this.iopub);
      },
    });
    return receive.call(this, socket, message);
  };

  const handler = jupyter.JupyterHandlerImpl.prototype;
  const { handleExecute, handleExecuteImpl } = handler;
  handler.handleExecute = async function (request, ...writers) {
    const reply = await handleExecute.call(this, request, ...writers);
    return { ...requests.get(request)?.error, ...reply };
  };
  handler.handleExecuteImpl = async function (request, ...writers) {
    // A Stop that came while nothing ran is not meant for this cell.
    pollSignal();
    latest = requests.get(request);
    Execution.foreground = new Execution(this.execCount + 1);
    try {
      return await handleExecuteImpl.call(this, request, ...writers);
    } finally {
      Execution.foreground = undefined;
    }
  };
}

import { jupyter, zeromq } from "./tslab.js";

export function repairSockets(): void {
  // zeromq puts off every 512th send unless it has no timeout, and refuses others meanwhile. tslab never waits, so a cell
  // would lose output, and the message that it has finished.
  for (const name of ["Publisher", "Router"] as const) {
    const Socket = zeromq[name];
    zeromq[name] = class extends Socket {
      constructor() {
        super({ sendTimeout: 0, sendHighWaterMark: 100_000 });
      }
    };
  }
  // Over ipc, Jupyter joins the path and the port with a hyphen.
  jupyter.ZmqServer.prototype.bindSocket = function (socket, port) {
    const { transport, ip } = this.connInfo;
    return socket.bind(`${transport}://${ip}${transport === "ipc" ? "-" : ":"}${port}`);
  };
}

import type { Host } from "./host.js";
import type { FromWorker } from "./protocol.js";

export const webHost: Host = {
  cores: () => (typeof Worker === "undefined" ? 1 : globalThis.navigator?.hardwareConcurrency || 1),

  spawn(onMessage, onDeath) {
    // Bundlers look for exactly this form.
    const worker = new Worker(new URL("./web-worker.js", import.meta.url), { type: "module" });
    worker.onmessage = (event: MessageEvent<FromWorker>) => onMessage(event.data);
    worker.onerror = (event) => {
      event.preventDefault();
      onDeath(new Error(event.message || "its script could not be loaded"));
    };
    return { post: (message, transfer) => worker.postMessage(message, transfer), terminate: () => worker.terminate() };
  },

  // Unlike a timer, a message is not delayed by 4 ms, or by a second in a hidden tab.
  pause: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(undefined);
    }),
};

// The entry of a Web Worker.
import { serve } from "./engine/run/serve.js";

const handle = serve((message, transfer) => self.postMessage(message, { transfer }));
self.onmessage = (event) => handle(event.data);

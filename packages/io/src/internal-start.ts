// What the nanvolve command asks of io before it loads the rest. It is not public: any release may change it.
export { prepareFor } from "./disk/threads.js";

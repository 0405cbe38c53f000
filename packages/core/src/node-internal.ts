// What the other nanvolve packages share with core under Node. It is not public: any release may change it.

export { type Loader, loaderFor } from "./installation/loader.js";

// The build inlines what a *.bundled.ts file re-exports. Loaded from their packages, these would double core's import time.
export { levenbergMarquardt } from "ml-levenberg-marquardt";
export { SingularValueDecomposition } from "ml-matrix";

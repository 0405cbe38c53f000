// Vitest kills its processes, so under `npm run coverage` each one writes its counts before that.
import { takeCoverage } from "node:v8";
import { afterAll } from "vitest";

afterAll(() => takeCoverage());

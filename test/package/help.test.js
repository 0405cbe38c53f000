import * as nanvolve from "nanvolve";
import { beforeAll, expect, test } from "vitest";
import { useKernel } from "../support/kernel.js";

const isErrorClass = (value) => value.prototype instanceof Error;
const functions = Object.entries(nanvolve).flatMap(([name, value]) => {
  if (typeof value === "function") return isErrorClass(value) ? [] : name;
  return Object.keys(value).map((member) => `${name}.${member}`);
});

const session = useKernel();
beforeAll(() => session.kernel.run(`import { ${Object.keys(nanvolve).join(", ")} } from "nanvolve";`));

test.each(functions)("Shift-Tab on %s shows what it does, and an example", async (name) => {
  // tslab gives the signature, a blank line, the description, and then the text of each tag.
  const [, ...comment] = (await session.kernel.inspect(name)).split("\n\n");
  const [description, ...rest] = comment.join("\n").split("\n");
  expect(description.length).toBeGreaterThan(15);
  expect(rest.join("\n")).toContain(`${name}(`);
});

// The licences of the packages that a bundle holds.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The notice of the package in `folder`, as a comment that bundlers keep. */
function notice(folder) {
  const { name, version, license, repository } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((own) => /^licen[cs]e/i.test(own));
  if (!file && !license) throw new Error(`${name} has no licence, so it cannot be bundled`);
  const text = file ? readFileSync(join(folder, file), "utf8") : `${license}; source: ${repository?.url ?? repository}`;
  return `/*! ${name} ${version}\n${text.trim()}\n*/\n`;
}

/** The notices of the packages that these files, named from `folder`, belong to. */
export function noticesOf(folder, files) {
  const packages = new Set(files.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  return [...packages].map((found) => notice(join(folder, found))).join("");
}

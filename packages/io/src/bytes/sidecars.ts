import type { Source } from "./source.js";

/** The text of a file beside the source, whose name `rename` makes from the source's. Undefined if there is none. */
export function sidecarText(source: Source, rename: (name: string) => string): string | undefined {
  const bytes = source.sidecar?.(rename);
  return bytes && new TextDecoder().decode(bytes);
}

export const withExtension = (extension: string) => (name: string) =>
  `${name.replace(/(\.\w+)?(\.gz)?$/i, "")}.${extension}`;

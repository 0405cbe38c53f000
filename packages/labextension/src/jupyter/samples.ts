import { ServerConnection } from "@jupyterlab/services";
import type { SampleName } from "../model/source.js";
import { download, readingError } from "./server.js";

/** The bundler copies these files into the extension. */
const URLS: Record<SampleName, URL> = {
  "parkes-1904-66.fits": new URL("../../../../notebooks/data/parkes-1904-66.fits", import.meta.url),
  "mauna-loa-co2-weekly.csv": new URL("../../../../notebooks/data/mauna-loa-co2-weekly.csv", import.meta.url),
};

export async function readSample(name: SampleName, signal: AbortSignal): Promise<Blob> {
  return download(URLS[name].href, ServerConnection.makeSettings(), signal).catch((error) =>
    Promise.reject(readingError(error)),
  );
}

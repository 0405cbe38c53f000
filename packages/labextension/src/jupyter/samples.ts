import type { SampleName } from "../model/source.js";

/** The bundler copies these files into the extension. */
const URLS: Record<SampleName, URL> = {
  "parkes-1904-66.fits": new URL("../../../../notebooks/data/parkes-1904-66.fits", import.meta.url),
  "mauna-loa-co2-weekly.csv": new URL("../../../../notebooks/data/mauna-loa-co2-weekly.csv", import.meta.url),
};

export async function readSample(name: SampleName, signal: AbortSignal): Promise<Blob> {
  const response = await fetch(URLS[name], { signal });
  if (!response.ok) throw new Error(`The server answered ${response.status} ${response.statusText}.`);
  return response.blob();
}

// What the tutorials compute from their sample data, by the plainest loops.
import { fileURLToPath } from "node:url";
import { read } from "nanvolve";

const sample = (name, options) =>
  read(fileURLToPath(new URL(`../../notebooks/data/${name}`, import.meta.url)), options);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const radians = (degrees) => (degrees * Math.PI) / 180;

/** The mean CO₂ of the weeks from `from` up to `to`, which count from the first. */
export function meanCo2(from, to) {
  return mean(sample("mauna-loa-co2-weekly.csv").data.slice(from, to).filter(Number.isFinite));
}

/** The sea cells of the simulated ocean. */
export function seaCells() {
  const [sst, atlantic] = ["sst", "atlantic"].map((variable) => sample("simulated-sst.nc", { variable }));
  const [lat, lon] = sst.coords;
  return Array.from(sst.data, (value, i) => ({
    lat: lat[Math.floor(i / lon.length)],
    lon: lon[i % lon.length],
    sst: value,
    atlantic: atlantic.data[i],
  })).filter((cell) => Number.isFinite(cell.sst));
}

/** The mean over cells, each weighted by its area and by `weightOf`. */
export function areaMean(cells, quantityOf, weightOf = () => 1) {
  const weights = cells.map((cell) => Math.cos(radians(cell.lat)) * weightOf(cell));
  return sum(cells.map((cell, i) => weights[i] * quantityOf(cell))) / sum(weights);
}

/** A variable's mean about one cell, under a Gaussian of great-circle distance that takes no notice of coasts. */
export function gaussianMean(cells, variable, centre, fwhmKm) {
  const haversine = (degrees) => Math.sin(radians(degrees) / 2) ** 2;
  const weightOf = ({ lat, lon }) => {
    const along = Math.cos(radians(lat)) * Math.cos(radians(centre.lat)) * haversine(lon - centre.lon);
    const km = 2 * 6371 * Math.asin(Math.sqrt(haversine(lat - centre.lat) + along));
    return 0.5 ** (((2 * km) / fwhmKm) ** 2);
  };
  return areaMean(cells, (cell) => cell[variable], weightOf);
}

// An auxiliary coordinate of one axis, such as the distance along a section, measures a width as the axis's own would.
import { axisNumberOf, roleOf } from "../../labels/axes.js";
import type { AuxCoord, AxisInfo, Labels } from "../../labels/types.js";
import { type Quantity, quantityOf } from "../../labels/units.js";
import type { MeanOptions } from "../options/table.js";
import { axesFitting } from "./axes.js";
import { fitsAxis } from "./measure.js";

const DISTANCE = /dist|along|chainage|offset|range/i;
/** These say something of each station, and do not place it along the axis. */
const PROPERTY = /elev|alt|height|depth|bathy|topo|^[zh]$/i;

const infoOf = ({ name, unit, kind, role }: AuxCoord): AxisInfo => ({
  name,
  unit,
  kind,
  ...(role !== "area" && { role }),
});

/** The labels in which each axis has the coordinate that the width goes by, and the named axes as numbers in those. */
export function measuredBy(given: Labels, width: unknown, named: MeanOptions["axes"]): [Labels, MeanOptions["axes"]] {
  const lines = given.auxCoords?.filter(({ axes, role }) => axes.length === 1 && role !== "area") ?? [];
  if (lines.length === 0) return [given, named];
  const chosen = new Map<number, AuxCoord>();
  const axes = [named ?? []].flat().map((key) => {
    const aux = given.axisInfo.some(({ name }) => name === key) ? undefined : lines.find(({ name }) => name === key);
    if (aux) chosen.set(aux.axes[0], aux);
    return aux ? aux.axes[0] : axisNumberOf(given, key, "axes");
  });
  const widths = [width].flat().map((entry) => (typeof entry === "string" ? quantityOf(entry) : undefined));
  const places = named === undefined ? [...given.shape.keys()] : axes;
  const isPlaced = widths.length === places.length;
  const isNotVertical = (axis: number) => roleOf(given.axisInfo[axis]) !== "vertical";
  places.forEach((axis, own) => {
    const quantity = widths[isPlaced ? own : 0];
    if (!quantity?.unit || chosen.has(axis) || fitsAxis(given.axisInfo[axis], quantity)) return;
    if (
      named === undefined &&
      !isPlaced &&
      (given.shape[axis] === 1 || axesFitting(given, quantity).some(isNotVertical))
    )
      return;
    const aux = bestOf(
      lines.filter(({ axes: [along] }) => along === axis),
      quantity,
      given.axisInfo[axis],
    );
    if (aux) chosen.set(axis, aux);
  });
  if (chosen.size === 0) return [given, named];
  const labels: Labels = {
    ...given,
    coords: given.coords.map((coords, axis) => chosen.get(axis)?.data ?? coords),
    axisInfo: given.axisInfo.map((info, axis) => (chosen.has(axis) ? infoOf(chosen.get(axis) as AuxCoord) : info)),
    bounds: given.bounds?.map((bounds, axis) => (chosen.has(axis) ? undefined : bounds)),
  };
  return [labels, named === undefined ? undefined : axes];
}

/** A distance, or else the only coordinate that fits. Stations that are known by name follow nothing but a distance. */
function bestOf(lines: AuxCoord[], quantity: Quantity, own: AxisInfo): AuxCoord | undefined {
  const fitting = lines.filter((aux) => {
    const role = roleOf(infoOf(aux));
    return role !== "latitude" && role !== "longitude" && fitsAxis(infoOf(aux), quantity);
  });
  const distances = fitting.filter(({ name }) => DISTANCE.test(name));
  const isLevels = (aux: AuxCoord) =>
    aux.data.every((x, i) => i < 2 || (x - aux.data[i - 1]) * (aux.data[1] - aux.data[0]) > 0);
  const others =
    own.kind === "text"
      ? []
      : fitting.filter((aux) => !PROPERTY.test(aux.name) || (roleOf(infoOf(aux)) && isLevels(aux)));
  return [distances, others].find((found) => found.length === 1)?.[0];
}

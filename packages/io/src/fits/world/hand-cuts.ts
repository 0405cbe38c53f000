// A sky image that was cropped or thinned by hand shows it only in its coordinates. Its `sky` must follow before a kernel is
// sized by it.
import { type AxisChange, axesWithRole, type Labels, provenanceOf, regrid } from "@nanvolve/core/internal";
import { progressionOf } from "../../contents/placement.js";

/** The labels, as `select` or `rebin` would have left them. `shapeAsRead` is that of the file's array. */
export function withHandCuts<Given extends Labels>(labels: Given, shapeAsRead: readonly number[]): Given {
  const { sky, shape, axisInfo, coords } = labels;
  const axes = axesWithRole(labels, "sky");
  const kept = provenanceOf(labels).cuts.filter(({ axis }) => axis !== null);
  const isWhole = [axisInfo, coords, kept].every((list) => list?.length === shape.length);
  if (!sky || axes.length !== 2 || !isWhole || coords.some((values, axis) => values.length !== shape[axis]))
    return labels;
  const changes = shape.map((length, axis): AxisChange | undefined => {
    if (!axes.includes(axis)) return undefined;
    const { kind, name } = axisInfo[axis];
    let pixels = coords[axis];
    if (kind !== "index") {
      // A plate carrée's coordinates may differ from its sky for other reasons, so only a new length is taken as a sign.
      const [row, column] = [sky.names.indexOf(name), 1 - axes.indexOf(axis)];
      if (row < 0 || labels.provenance || shapeAsRead.at(axis - shape.length) === length) return undefined;
      pixels = Float64Array.from(
        pixels,
        (x) => (x - sky.reference[row]) / sky.matrix[row][column] + sky.referencePixel[column],
      );
    }
    const { first, step } = progressionOf(pixels);
    if (Number.isNaN(first) || (first === 0 && step === 1)) return undefined;
    const [start, stride] = [first, step].map((value) =>
      Math.abs(value - Math.round(value)) < 1e-6 ? Math.round(value) : value,
    );
    return { first: start, step: stride, coords: coords[axis], isDropped: false, indexAt: (i) => i };
  });
  if (!changes.some(Boolean)) return labels;
  // The planes are as they were, so a list of beams is left for later calls to check.
  return { ...(regrid({ ...labels, beam: undefined }, changes) as Given), ...(labels.beam && { beam: labels.beam }) };
}

/** The padded tile: a tile's outputs, and the halo that their windows reach. */
export function paddedShapeOf(tile: readonly number[], kernelShape: readonly number[]): number[] {
  return tile.map((length, axis) => length + kernelShape[axis] - 1);
}

/** The shape of one factor of a separable kernel. */
export function lineShape(kernelShape: readonly number[], axis: number): number[] {
  return kernelShape.map((length, other) => (other === axis ? length : 1));
}

/** The shape of the product of every factor but the first that has several taps. */
export function restShape(kernelShape: readonly number[]): number[] {
  const first = kernelShape.findIndex((length) => length > 1);
  return kernelShape.map((length, axis) => (axis === first ? 1 : length));
}

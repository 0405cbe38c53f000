/** Compares outputs more than `rim` from the edges, except deep in holes, where the peers divide round-off by round-off. */
export function checkAgreement(peer, { data, shape, coverage }, theirs, tolerance, rim) {
  let compared = 0;
  for (let i = 0; i < data.length; i++) {
    let isCompared = coverage.data[i] > 1e-3;
    for (let axis = shape.length - 1, rest = i; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      isCompared &&= rest % shape[axis] >= rim[axis] && rest % shape[axis] < shape[axis] - rim[axis];
    }
    if (!isCompared) continue;
    if (!(Math.abs(data[i] - theirs[i]) <= tolerance))
      throw new Error(`${peer} gives ${theirs[i]} at ${i}, and we give ${data[i]}`);
    compared++;
  }
  if (theirs.length !== data.length || compared < data.length / 2)
    throw new Error(`${peer}: only ${compared} outputs could be compared`);
}

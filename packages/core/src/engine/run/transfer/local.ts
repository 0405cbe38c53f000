import { computeTile } from "../../tile/compute.js";
import type { Workspace } from "../../tile/workspace.js";
import type { Transfer } from "./transfer.js";

/** Takes a tile from the caller's arrays to the result, on the calling thread. */
export function computeLocally(transfer: Transfer, space: Workspace, tile: number): void {
  const place = space.geometry.placementOf(tile);
  transfer.load(place, space.slot);
  computeTile(space, place);
  transfer.results.store(place, space.slot);
}

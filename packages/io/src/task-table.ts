import type { TaskTable } from "./libraries/tasks.js";

/** The modules of tasks, by name. Only they import the large libraries, so each is fetched when a file first needs it. */
export const TASKS: TaskTable = {
  HDF5: () => import("./netcdf/hdf5-tasks.js"),
  Pieces: () => import("./piece-tasks.js"),
  Zarr: () => import("./zarr/zarr-tasks.js"),
};

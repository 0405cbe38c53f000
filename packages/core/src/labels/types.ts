// What an array knows about itself. Labels are plain, cloneable data.

import type { NdArray } from "../arrays/types.js";
import type { Correlation } from "../noise/correlation.js";
import type { CompanionName, Companions } from "./companions.js";
import type { Header } from "./keywords.js";

/** What an axis stands for. "sky" marks both axes of a sky image, and "vertical" a depth, height or pressure level. */
export type AxisRole = "spectral" | "time" | "latitude" | "longitude" | "vertical" | "sky" | "band";

/** What one axis of a {@link LabelledArray} measures. */
export interface AxisInfo {
  name: string;
  /** Empty when unknown. */
  unit: string;
  /**
   * "index": samples are merely counted from 0. "date": milliseconds since 1970, UTC. "channel": colours of a picture.
   * "text": stations, bands or columns, which are counted from 0 and named in `labels`.
   */
  kind: "index" | "number" | "date" | "channel" | "text";
  /** On an axis of text, each sample's word. */
  labels?: string[];
  /** Absent where the file does not say. It is then told from the name, unit and kind. */
  role?: AxisRole;
  /** A CF calendar such as "noleap" or "360_day". The axis then holds numbers, in a unit such as "days since 2000-01-01". */
  calendar?: string;
  /** Whether it merges the coordinates of series that were read at different times, so that its samples are none of theirs. */
  isMerged?: boolean;
}

/** A coordinate besides the axes' own: 2-D latitudes and longitudes, the distance along a section, or the cells' areas. */
export interface AuxCoord {
  name: string;
  unit: string;
  kind: "number" | "date";
  role?: AxisRole | "area";
  /** The array's axes that it varies along. */
  axes: number[];
  /** Row-major, in the order of `axes`. */
  data: Float64Array;
}

/** An elliptical Gaussian on the sky. */
export interface Beam {
  /** Full widths at half maximum, as text with a unit: "33 arcsec". */
  major: string;
  minor: string;
  /** The major axis's position angle, in degrees from north through east. */
  angle: number;
}

/** How a sky image's pixels lie on the sky. Of its two "sky" axes, the later is x and the earlier y. Angles are in degrees. */
export interface Sky {
  /** The names of the longitude and the latitude: ["RA", "DEC"] or ["GLON", "GLAT"]. */
  names: [string, string];
  /** The projection's three letters, such as "TAN". */
  projection: string;
  /** The longitude and latitude of the reference point. */
  reference: [number, number];
  /** Its [x, y] in this array, where the first pixel's centre is at 0. */
  referencePixel: [number, number];
  /** Takes an offset [dx, dy] in pixels to the plane of projection: a row for the longitude, and one for the latitude. */
  matrix: [[number, number], [number, number]];
  /** The projection's parameters by their number, from 0. */
  parameters?: number[];
  /** The native longitude and latitude of the celestial pole, where they are not the defaults. */
  lonPole?: number;
  latPole?: number;
  /** The reference point's native longitude and latitude, where they are not the projection's own, and whether the plane is shifted to it. */
  native?: [longitude: number, latitude: number, isOrigin: boolean];
  /** Polynomials that correct each coordinate in the plane of projection, with TPV's numbering of terms. SIP's are converted. */
  distortion?: [number[], number[]];
}

/** A map's coordinate reference system, and where its pixels lie in that. */
export interface Crs {
  epsg?: number;
  wkt?: string;
  /** Whether map coordinates are longitude and latitude. */
  isGeographic: boolean;
  /** The unit of map coordinates. */
  unit: string;
  /** The array's axes of rows and of columns. */
  axes: [number, number];
  /**
   * [a, b, c, d, e, f], with x = a·column + b·row + c and y = d·column + e·row + f, where the first pixel's outer corner is
   * at column 0 and row 0. Absent if the grid is not even.
   */
  transform?: [number, number, number, number, number, number];
}

/** What became of one axis of the array as it was read. */
export interface AxisCut {
  /** Which axis of this array it is, or null if it was dropped. */
  axis: number | null;
  /**
   * Sample i is centred on the original's index `first + i * step`, and covers `step` of its samples. Past the seam of a
   * longitude that index runs on. `first` is NaN where the samples were picked unevenly.
   */
  first: number;
  step: number;
}

/** What one step does to one axis. A `step` over 1 joins samples in blocks. */
export interface AxisChange extends Omit<AxisCut, "axis"> {
  /** The new coordinates: one, if the axis is dropped. */
  coords: Float64Array;
  isDropped: boolean;
  /** Where each block starts, and then the old length. */
  starts?: Int32Array;
  /** For each new sample, the old one that it is. For a block, the one whose beam it has. */
  indexAt(sample: number): number;
}

/** How a result differs from the array that was read, so that `write` can keep that file's header true. */
export interface Provenance {
  /** One for each axis of the original. */
  cuts: AxisCut[];
  /** "stale": the resolution has changed, but the beam could not be updated. */
  beam?: "changed" | "stale";
  unit?: "changed";
  /** Set by every step but a cut. */
  values?: "changed";
  /** What each step took of the samples, in order. */
  methods?: CellMethod[];
}

export interface CellMethod {
  /** The names of the axes. */
  along: string[];
  /** Such as "mean", "sum", "max" or "derivative". */
  statistic: string;
  /** Whether it was taken in a moving window, and not over the result's own cells. */
  isRunning?: boolean;
}

/** How a FITS header is tied to the other labels, and what both said when they last agreed. It shows later edits. */
export interface Agreement {
  /** Whose header it is. Another format's attributes may carry FITS's world keywords. */
  of: "image" | "table" | "attributes";
  /** The number that the keywords give each axis, as in NAXIS1. */
  numbers: number[];
  shape: number[];
  /** Those of the world coordinates, the beam and the unit. */
  keywords: Header;
  beam?: Beam | Beam[];
}

/** An array that knows what it measures, as files give it and figures use it. */
export interface LabelledArray extends NdArray, Companions<LabelledArray> {
  /** For each axis, the coordinate of every sample along it. */
  coords: Float64Array[];
  /** For each axis, what its coordinates mean. */
  axisInfo: AxisInfo[];
  /** For each axis whose cells are known, the two edges of every sample. */
  bounds?: (Float64Array | undefined)[];
  auxCoords?: AuxCoord[];
  /** Where the array lies along axes that it no longer has, such as the date of a map. */
  scalarCoords?: { info: AxisInfo; value: number }[];
  /** Where an axis `isMerged`: the coordinates at which each series has a row. */
  seriesCoords?: { name: string; x: Float64Array }[];
  /** What the values are, such as a column's name; empty when unknown. */
  name: string;
  /** The values' unit; empty when unknown. */
  unit: string;
  /** Present where the values are directions: a full turn, in their unit. */
  period?: number;
  /** Where row 0 is drawn: at the bottom for FITS, at the top for pictures and matrices. */
  origin: "bottom" | "top";
  /** One beam, or one for each plane, in row-major order of the axes that are not "sky". */
  beam?: Beam | Beam[];
  sky?: Sky;
  crs?: Crs;
  /** How earlier calls left the noise of neighbours correlated. */
  correlation?: Correlation;
  /** A file's keywords or attributes. Those of FITS follow the other labels, and edits to them count. */
  header?: Header;
  agreed?: Agreement;
  /** A line for each step that made this array. */
  history?: string[];
  /** Present on the results of calls. */
  provenance?: Provenance;
}

/** All of a labelled array but its samples and their companions. Other fields, such as a file's source, travel with it. */
export type Labels = Omit<LabelledArray, "data" | CompanionName>;

type SameKindAs<Input> = Input extends NdArray & Labels ? Omit<Input, CompanionName> : NdArray;

/** What a call gives for this input: an array with the same kinds of label, or a plain one. So are its companions. */
export type ResultFor<Input> = SameKindAs<Input> & Companions<SameKindAs<Input>>;

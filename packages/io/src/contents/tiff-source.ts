// What a TIFF says that no label holds. `write` needs it to give a result its source's form.

/** An item of GDAL's metadata. */
export interface TiffItem {
  name: string;
  text: string;
  domain?: string;
}

export interface TiffBand {
  name: string;
  unit: string;
  /** GDAL's word for what it shows, such as "Red". */
  colour?: string;
  items: TiffItem[];
}

export interface TiffSource {
  /** The axes of the array as it was read. `bands` is absent where there is one band, or they lie along several axes. */
  axes: { rows: number; bands?: number };
  /** Absent where a scale was applied, since the values may then pass through it. */
  noData?: number;
  /** Those that were read, in order. */
  bands: TiffBand[];
  /** Whether each band was stored apart, and not pixel by pixel. */
  isPlanar?: boolean;
  /** The colour table of values that were read as they are stored, as its tag has it. */
  colours?: number[];
  /** Those about the whole file. */
  items: TiffItem[];
  /** Tags of text, such as the copyright, by name. */
  texts: Record<string, string>;
  /** The pixels in a unit along x and y, and TIFF's code for that unit. */
  resolution?: [x: number, y: number, unit: number];
  /** The keys of its reference system by number, and the `crs.epsg` and `crs.wkt` that stand for them. */
  system?: { keys: Record<number, number | number[] | string>; epsg?: number; wkt?: string };
  /** Six numbers for each ground control point: its column and row from the outer corner, 0, and its x, y and z. */
  controlPoints?: number[];
  /** The 92 numbers of its rational polynomial camera, in the order of their tag. */
  camera?: number[];
  /** Present if it is written back as pages, and not as bands. */
  stack?: {
    /** The settings of an ImageJ description that do not depend on the samples. Absent if it is not for ImageJ. */
    settings?: string[];
    /** OME's description, if it is written back with that. */
    ome?: string;
    /** ImageJ's look-up table for each channel: 256 reds, then the greens, then the blues. */
    tables?: Uint8Array[];
    /** ImageJ's notes on the file, and its label for each page. */
    info?: string[];
    labels?: string[];
    /** The axis of channels, as it was read. */
    channels?: number;
  };
}

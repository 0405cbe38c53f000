// Families of keywords that describe how data was stored, and so go stale when it is written anew.

import { family } from "@nanvolve/core/internal";

export { STATISTICS, WORLD } from "@nanvolve/core/internal";

export const STRUCTURE = family(
  "SIMPLE|XTENSION|BITPIX|NAXIS\\d*|EXTEND|NEXTEND|PCOUNT|GCOUNT|GROUPS|BLOCKED|INHERIT|END",
);

export const CHECKSUMS = family("CHECKSUM|DATASUM");

export const STALE = family("BSCALE|BZERO|BLANK|CHECKSUM|DATASUM|DATAMIN|DATAMAX");

/** Attributes of other formats that describe the old values or their storage, or that the labels hold. */
export const FOREIGN_STORAGE =
  /^(_.*|scale_factor|add_offset|missing_value|(actual|valid)_(range|min|max)|STATISTICS_.*|units|history|coordinates|grid_mapping)$/;

export const COLUMNS = family(
  "TFIELDS|THEAP",
  "T(CORR|FLAG|TYPE|FORM|UNIT|NULL|SCAL|ZERO|DISP|DIM|BCOL|COMM|UCD|UTYP|[DL]MIN|[DL]MAX|CTYP|CUNI|CRPX|CRVL|CDLT|CROT|RPOS)\\d+",
  "\\d(CTYP|CUNI|CRPX|CRVL|CDLT|CTY|CUN|CRP|CRV|CDE|\\dPC|\\dCD)\\d+[A-Z]?",
);

export const TILING = family(
  "Z(IMAGE|CMPTYPE|BITPIX|NAXIS\\d*|TILE\\d+|NAME\\d+|VAL\\d+|MASKCMP|QUANTIZ|DITHER0|SCALE|ZERO|BLANK)",
  "Z(SIMPLE|TENSION|EXTEND|BLOCKED|PCOUNT|GCOUNT|HECKSUM|DATASUM)",
);

/** What else another image on the same pixels needs, to be placed on the sky and in the spectrum. */
export const FRAME_OF_WORLD = family(
  "(RADESYS|RADECSYS|EQUINOX|EPOCH|SPECSYS|VELREF|RESTFRE?Q|RESTWAV|WCSNAME)[A-Z]?",
  "TIMESYS|MJDREF|MJD-OBS|DATE-OBS|CALENDAR|DISPAXIS|ROWORDER|BMAJ|BMIN|BPA",
);

/** Distortions whose look-up tables are other HDUs of the source. */
export const LOOKUP_DISTORTION = family("(CPDIS|CPERR|DP|D2IMDIS|D2IMERR|D2IM)\\d|D2IMEXT|NPOLEXT|AXISCORR");

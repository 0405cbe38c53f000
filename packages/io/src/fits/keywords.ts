// Families of keywords that describe how data was stored, and so go stale when it is written anew.

const family = (...patterns: string[]) => new RegExp(`^(${patterns.join("|")})$`);

export const STRUCTURE = family(
  "SIMPLE|XTENSION|BITPIX|NAXIS\\d*|EXTEND|NEXTEND|PCOUNT|GCOUNT|GROUPS|BLOCKED|INHERIT|END",
);

export const STALE = family("BSCALE|BZERO|BLANK|CHECKSUM|DATASUM|DATAMIN|DATAMAX");

export const COLUMNS = family(
  "TFIELDS|THEAP",
  "T(TYPE|FORM|UNIT|NULL|SCAL|ZERO|DISP|DIM|BCOL|COMM|UCD|UTYP|[DL]MIN|[DL]MAX|CTYP|CUNI|CRPX|CRVL|CDLT|CROT|RPOS)\\d+",
  "\\d(CTYP|CUNI|CRPX|CRVL|CDLT|CTY|CUN|CRP|CRV|CDE|\\dPC|\\dCD)\\d+[A-Z]?",
);

export const TILING = family(
  "Z(IMAGE|CMPTYPE|BITPIX|NAXIS\\d*|TILE\\d+|NAME\\d+|VAL\\d+|MASKCMP|QUANTIZ|DITHER0|SCALE|ZERO|BLANK)",
  "Z(SIMPLE|TENSION|EXTEND|BLOCKED|PCOUNT|GCOUNT|HECKSUM|DATASUM)",
);

/** What ties an image's pixels to the world. */
export const WORLD = family(
  "WCSAXES[A-Z]?|(CTYPE|CUNIT|CRVAL|CRPIX|CDELT|CROTA|LTV)\\d+[A-Z]?|(PC|CD|PV|PS|LTM)\\d+_?\\d+[A-Z]?",
  "DC-FLAG|WAT\\d_\\d+",
);

/** Distortions whose look-up tables are other HDUs of the source. */
export const LOOKUP_DISTORTION = family("(CPDIS|CPERR|DP|D2IMDIS|D2IMERR|D2IM)\\d|D2IMEXT|NPOLEXT|AXISCORR");

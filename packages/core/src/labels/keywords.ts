// The keywords of a header, and the families of them that say what labels also say.

/** A file's metadata by keyword. COMMENT and HISTORY are lists of lines. */
export type Header = Record<string, string | number | boolean | null | string[]>;

export function numberOf(header: Header, keyword: string): number | undefined {
  const value = header[keyword];
  return typeof value === "number" ? value : undefined;
}

export function textOf(header: Header, keyword: string): string {
  const value = header[keyword];
  return typeof value === "string" ? value.trim() : "";
}

export function withoutKeywords(header: Header, keywords: RegExp): Header {
  return Object.fromEntries(Object.entries(header).filter(([keyword]) => !keywords.test(keyword)));
}

export const family = (...patterns: string[]) => new RegExp(`^(${patterns.join("|")})$`);

/** What ties an image's pixels to the world. */
export const WORLD = family(
  "WCSAXES[A-Z]?|(CTYPE|CUNIT|CRVAL|CRPIX|CDELT|CROTA|LTV)\\d+[A-Z]?|(PC|CD|PV|PS|LTM)\\d+_?\\d+[A-Z]?",
  "DC-FLAG|WAT\\d_\\d+|CNAME\\d+[A-Z]?|[AB]P?_(\\d+_\\d+|ORDER|DMAX)|(LON|LAT)POLE[A-Z]?",
);

/** Statistics of the values, as pipelines, IRAF and CF record them. */
export const STATISTICS = family(
  "(DATA|GOOD|SNR|IRAF-?|PIX|IM)_?(MIN|MAX|MEAN|AVG|MED|MEDN|MODE|RMS|STD|SIG|SUM|SKEW|KURT|P\\d\\d)",
  "actual_range|MEDIAN|MEAN|AVERAGE|RMS|STDD?EV|STD|VARIANCE|MAD|NOISE|MIN(IMUM|VAL)?|MAX(IMUM|VAL)?|NGOODPIX",
);

// The values that a file's comments declare missing, as in "# Missing months are denoted by -99.99".
import { turnsBack } from "../../tables/columns.js";
import { isOurNote } from "./notes.js";

export interface DeclaredGap {
  value: number;
  /** The comment, which speaks of one column alone if it starts with that one's name. */
  comment: string;
  /** Whether it could well be a measurement in some columns, as -1 could. */
  isPlausible: boolean;
}

const MISSING = "(?:missing|no[ _-]?data|fill[ _]?value)";
const NUMBER = String.raw`(?<![\w.:/-])([-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(?![\w%/-]|[.:]\d)`;

/** "missing_value = 0", "missing data are marked with -1". */
const STATED = new RegExp(
  String.raw`${MISSING}(?:[ _]?(?:value|data|flag|code)s?"?\s*=|(?:[ _]?(?:value|flag|code))?"?\s*[:=]|[^.;]{0,40}\b(?:denoted|indicated|marked|given|shown|represented|coded|set|flagged) (?:by|as|to|with))\s*"?${NUMBER}`,
  "gi",
);
/** "-1 no data", "-1 = missing". */
const LISTED = new RegExp(
  String.raw`(?=-)${NUMBER}\s*(?:[=:]|means|marks|indicates|denotes|for|is)?\s*${MISSING}`,
  "gi",
);
/** Any number in such a comment that is all nines, unless it counts what is missing. */
const NINES =
  /(?<![\w.:/-])(-9[9.,]*9(?:[.,]0+)?|999[9.,]*(?:(?<=[.,])0+)?)(?<![.,])(?![\w/-]|[.:]\d)(?!(?<=^9+|\s9+) missing)/gi;

export function gapsDeclaredIn(comments: readonly string[]): DeclaredGap[] {
  const telling = comments.filter(
    (line) => line.length < 2000 && new RegExp(MISSING, "i").test(line) && !isOurNote(line),
  );
  return telling.flatMap((comment) =>
    [STATED, NINES, LISTED].flatMap((pattern) =>
      [...comment.matchAll(pattern)].map(([, number]) => ({
        value: Number(number.replace(",", ".")),
        comment,
        isPlausible:
          pattern === LISTED || (pattern === STATED && Math.abs(Number(number)) < 99 && !/[_=]/.test(comment)),
      })),
    ),
  );
}

/** The marks that apply to one column. Coordinates may pass through a mark, and a plausible one counts only where no other value is negative. */
export function marksIn(
  values: Float64Array,
  name: string,
  names: readonly string[],
  gaps: readonly DeclaredGap[],
): number[] {
  const speaksOf = (comment: string, own: string) =>
    own !== "" && comment.toLowerCase().startsWith(own.toLowerCase()) && /^\s*[:(=,]/.test(comment.slice(own.length));
  const found = gaps.filter(({ value, comment, isPlausible }) => {
    if (!values.includes(value)) return false;
    if (speaksOf(comment, name)) return true;
    if (names.some((other) => speaksOf(comment, other))) return false;
    return (
      !isPlausible || (value < 0 && !values.some((other) => other < 0 && !gaps.some((gap) => gap.value === other)))
    );
  });
  return found
    .map(({ value }) => value)
    .filter((mark) => name !== names[0] || names.length === 1 || !isPassedThrough(values, mark));
}

function isPassedThrough(values: Float64Array, mark: number): boolean {
  const at = values.indexOf(mark);
  return at > 0 && at < values.length - 1 && at === values.lastIndexOf(mark) && !turnsBack(values);
}

// Numbers as people type them, with a decimal point or a decimal comma.

const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;

/** NaN for anything but one number. */
export function numberIn(word: string): number {
  const text = word.trim().replace("−", "-");
  return NUMBER.test(text) ? Number(text.replace(",", ".")) : NaN;
}

/** The number in a field: NaN for "1,500", which may be one and a half or fifteen hundred. */
export function typedNumber(text: string): number {
  return /^[+−-]?[1-9]\d{0,2},\d{3}$/.test(text.trim()) ? NaN : numberIn(text);
}

/** Whether more keys would make a number of it, as with "-" and "1e". */
export const isUnfinished = (text: string) => Number.isNaN(numberIn(text)) && !Number.isNaN(numberIn(`${text}1`));

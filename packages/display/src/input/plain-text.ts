/** The text on one line, without the control characters that would make an SVG invalid. */
export function plainText(text: string): string {
  return String(text).replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]+/gu, " ");
}

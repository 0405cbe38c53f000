// A plain table has no header, so a last column says how a result's errors are correlated: "flux_correlated:axes=1:fwhm=3".
// Its cells are 1, or 0 once that has ceased to hold. The heading has no space or delimiter, and the other columns stay as they are.
import type { Outline } from "../../contents/output.js";

/** Whether the array goes with errors that must not be taken as independent. */
export const hasCorrelatedErrors = ({ correlation, extras }: Outline) =>
  Boolean(correlation?.length) && extras.some(({ role }) => role === "errors");

export const correlationHeading = (owner: string, correlation: string) =>
  `${owner}_correlated:${correlation.replaceAll("; ", "&").replaceAll(" ", ":").replaceAll(",", "/")}`;

/** The reverse of {@link correlationHeading}. Undefined for any other heading. */
export function correlationIn(heading: string): { owner: string; correlation: string } | undefined {
  const [, owner, text] = /^(.+)[_ ]correlated:(axes=\S+|none|unknown)$/i.exec(heading) ?? [];
  if (!owner) return undefined;
  return { owner, correlation: text.toLowerCase().replaceAll("&", "; ").replaceAll(":", " ").replaceAll("/", ",") };
}

// Every labelled call copies its labels several times. In V8, adding a field to a spread's copy takes a microsecond, and so does
// deleting one.

/** `{ ...source, ...more }` */
export function withFields<Source extends object, More extends object>(source: Source, more: More): Source & More {
  return Object.assign({}, source, more);
}

/** A copy that lacks these fields. */
export function without<Source extends object, Name extends string>(
  source: Source,
  names: readonly Name[],
): Omit<Source, Name> {
  const copy: Record<string, unknown> = {};
  for (const name of Object.keys(source)) if (!names.includes(name as Name)) copy[name] = source[name as keyof Source];
  return copy as Omit<Source, Name>;
}

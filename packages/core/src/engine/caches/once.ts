/** Things that are made from one owner when first asked for. The function that makes a thing is also its key. */
export class Once<Owner> {
  private readonly made = new Map<(owner: Owner) => unknown, unknown>();

  constructor(private readonly owner: Owner) {}

  get<Value>(make: (owner: Owner) => Value): Value {
    if (!this.made.has(make)) this.made.set(make, make(this.owner));
    return this.made.get(make) as Value;
  }
}

/** `make`, which runs when it is first needed and never again. */
export function lazily<Value extends object>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => (made ??= make());
}

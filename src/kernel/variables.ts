type Assign = (value: unknown) => void;

/** The notebook's variables. Cells store them in `exports`, which passes each value on to the closures that use that name. */
export class Variables {
  readonly exports: Record<string, unknown>;
  /** The names that have been stored since it was last cleared. */
  readonly stored = new Set<string | symbol>();
  private readonly followers = new Map<string | symbol, Assign[]>();

  constructor(values: Record<string, unknown>) {
    this.exports = new Proxy(values, {
      set: (target, name, value) => {
        for (const assign of this.followers.get(name) ?? []) assign(value);
        this.stored.add(name);
        return Reflect.set(target, name, value);
      },
      // Imports are stored this way.
      defineProperty: (target, name, field) => {
        this.stored.add(name);
        return Reflect.defineProperty(target, name, field);
      },
    });
  }

  follow(name: string, assign: Assign): void {
    this.followers.set(name, [...(this.followers.get(name) ?? []), assign]);
  }
}

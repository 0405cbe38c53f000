type Assign = (value: unknown) => void;

/** The notebook's variables. Cells store them in `exports`, which passes each value on to the closures that use that name. */
export class Variables {
  readonly exports: Record<string, unknown>;
  private readonly followers = new Map<string | symbol, Assign[]>();

  constructor(stored: Record<string, unknown>) {
    this.exports = new Proxy(stored, {
      set: (target, name, value) => {
        for (const assign of this.followers.get(name) ?? []) assign(value);
        return Reflect.set(target, name, value);
      },
    });
  }

  follow(name: string, assign: Assign): void {
    this.followers.set(name, [...(this.followers.get(name) ?? []), assign]);
  }
}

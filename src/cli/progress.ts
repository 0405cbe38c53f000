/** Milliseconds before a bar first shows, and between its updates. */
const QUIET = 300;
const PERIOD = 100;
const BAR = 24;

/** A bar with the time left, on standard error if that is a terminal. */
export class ProgressBar {
  private readonly start = performance.now();
  private next = this.start + QUIET;
  private isShown = false;

  constructor(private readonly label: string) {}

  readonly update = (done: number): void => {
    const now = performance.now();
    if (!process.stderr.isTTY || now < this.next || done <= 0) return;
    this.next = now + PERIOD;
    const left = formatSeconds((((now - this.start) / 1000) * (1 - done)) / done);
    const status = `[${"#".repeat(BAR * done).padEnd(BAR, ".")}] ${Math.floor(100 * done)}%, ${left} left`;
    // A line that wrapped could not be drawn over.
    const room = Math.max(1, (process.stderr.columns || 80) - status.length - 2);
    process.stderr.write(`\r${this.label.slice(-room)} ${status}\x1b[K`);
    this.isShown = true;
  };

  clear(): void {
    if (this.isShown) process.stderr.write("\r\x1b[K");
    this.isShown = false;
  }

  get elapsed(): string {
    return formatSeconds((performance.now() - this.start) / 1000);
  }
}

function formatSeconds(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

"""Prints the matrix. Every ratio is the peer's time over ours, so under 1 we are behind."""

from dataclasses import dataclass
from statistics import geometric_mean

from case import Row

SIZES = ("small", "large")
TITLES = {"typescript": "TypeScript", "python": "Python", "command": "command"}


@dataclass
class Outcome:
    row: Row
    size: str
    drawn: list[str]
    peer: str
    seconds: dict[str, float]

    @property
    def ratios(self):
        return {door: self.seconds["peer"] / self.seconds[door] for door in TITLES if door in self.seconds}


def spelt(ratio):
    text = f"{ratio:.0f}" if ratio >= 10 else f"{ratio:.1f}" if ratio >= 1 else f"{min(ratio, 0.99):.2g}"
    return text if ratio >= 1 else f"**{text}**"


def print_outcome(outcome: Outcome):
    def ms(name):
        return f"{float(f'{1000 * outcome.seconds[name]:.3g}'):g} ms"

    ours = ", ".join(f"{TITLES[door]} {ms(door)} ({ratio:.2f}x)" for door, ratio in outcome.ratios.items())
    print(f"{outcome.row.name} [{' '.join(outcome.drawn)}]: {outcome.peer} {ms('peer')}; {ours}", flush=True)


def print_table(outcomes: list[Outcome]):
    """The table of docs/performance.md, worst row first, and then each interface's mean and worst case."""
    rows = {}
    for outcome in outcomes:
        rows.setdefault(outcome.row.name, []).append(outcome)
    doors = [door for door in TITLES if any(door in outcome.ratios for outcome in outcomes)]
    lines = [["work", "peer", *(TITLES[door] for door in doors)], ["---"] * (2 + len(doors))]
    for name, own in sorted(rows.items(), key=lambda item: min(min(o.ratios.values()) for o in item[1])):
        cells = ["/".join(spelt(o.ratios[door]) for o in own if door in o.ratios) for door in doors]
        title = name if own[0].row.is_counted else f"*{name}*"
        lines.append([title, "; ".join(dict.fromkeys(o.peer for o in own)), *cells])
    summary = [["interface", "geometric mean", "small", "large", "behind in", "worst"], ["---"] * 6]
    for door in doors:
        counted = [o for o in outcomes if o.row.is_counted and door in o.ratios]
        if not counted:
            continue
        groups = [counted, *([o for o in counted if o.size == size] for size in SIZES)]
        means = [spelt(geometric_mean(o.ratios[door] for o in group)) if group else "" for group in groups]
        behind = f"{sum(o.ratios[door] < 1 for o in counted)} of {len(counted)}"
        worst = min(counted, key=lambda o: o.ratios[door])
        summary.append([TITLES[door], *means, behind, f"{spelt(worst.ratios[door])}: {worst.row.name}, {worst.size}"])
    for table in (lines, summary):
        print("", *(f"|{'|'.join(cells)}|" for cells in table), sep="\n")

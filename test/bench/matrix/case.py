"""What a row of the matrix is made of. To add one, write a function in rows/ that has @row, and returns a Case."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np


@dataclass
class Case:
    """One piece of work at one size, through each interface that offers it."""

    peers: dict[str, Callable]
    """Ways that a Python user would do the work. The quickest counts."""
    inputs: dict = field(default_factory=dict)
    """The names that `typescript` may use: arrays, DataArrays (as labelled arrays), paths, plain values, or Source."""
    typescript: str | None = None
    """An expression, which may use the package's exports. A promise is awaited."""
    python: Callable | None = None
    command: list | None = None
    """The arguments of `nanvolve`. Its peers should be whole processes too: see `script`."""
    output: Callable | None = None
    """Where the work writes a file, this reads it back after each contestant's first run, as its result."""
    tolerance: float | None = 1e-8
    """The most that a result may differ from the peer's, as a share of its largest magnitude."""
    rim: int | tuple = 0
    """Outputs this near to an edge, along each axis, are not compared."""
    where: np.ndarray | None = None
    """Only these outputs are compared, where the peer is known to be wrong at others."""


@dataclass
class Source:
    """An input that a TypeScript expression makes from the inputs before it, once, outside the timing."""

    source: str


@dataclass
class Row:
    name: str
    make: Callable
    is_counted: bool


ROWS: list[Row] = []


def row(name, *, counted=True):
    """Adds a function of a Draw, which gives a Case, or None for a size that it lacks. An aside is not `counted` in means."""

    def add(make):
        ROWS.append(Row(name, make, counted))
        return make

    return add


class Draw:
    """Sizes, widths and simulated data that follow from the seed, so that no row sits on a size that was tuned to."""

    def __init__(self, name: str, seed: int, is_large: bool, folder: Path):
        self.random = np.random.default_rng([seed, zlib.crc32(name.encode()), is_large])
        self.is_large, self.folder = is_large, folder
        self.drawn: list[str] = []

    def _near(self, small, large):
        return (large if self.is_large and large is not None else small) * self.random.uniform(0.87, 1.15)

    def _note(self, value):
        self.drawn.append("x".join(map(str, np.atleast_1d(value))))
        return value

    def number(self, small, large=None) -> float:
        """Within 15% of the figure for this size."""
        return self._note(float(f"{self._near(small, large):.3g}"))

    def odd(self, small, large=None) -> int:
        return self._note(int(self._near(small, large)) | 1)

    def shape(self, small, large) -> tuple:
        return self._note(tuple(round(self._near(*pair)) for pair in zip(np.atleast_1d(small), np.atleast_1d(large))))

    def noise(self, small, large, gaps=0.01, dtype=np.float64) -> np.ndarray:
        """Noise from -1 to 3, of about this shape, with a share of NaN."""
        data = 4 * self.random.random(self.shape(small, large), dtype) - 1
        data.flat[self.random.integers(data.size, size=int(-np.log1p(-gaps) * data.size))] = np.nan
        return data

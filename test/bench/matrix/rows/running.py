"""Medians, quantiles, extremes, sums and deviations of running windows, and clipping."""

from functools import partial

import numpy as np
from scipy import ndimage

import nanvolve
from case import Case, row
from rows.kernels import smoothing
from rows.lines import labelled

SERIES = (20_000, 600_000)


def moving(statistic, widths, draw):
    import bottleneck

    width = draw.odd(*widths)
    data, move = draw.noise(*SERIES), getattr(bottleneck, f"move_{statistic}")
    more = {"ddof": 1} if statistic == "std" else {}
    peers = {"bottleneck": lambda: move(data, width, 1, **more)}
    return smoothing(data, peers, box=width, statistic=statistic, align="trailing")


for name, widths in {"narrow": (5, 5), "middling": (17, 31), "wide": (1001, 9001)}.items():
    row(f"running median, {name}")(partial(moving, "median", widths))
for statistic in ("max", "sum", "std"):
    row(f"running {statistic}")(partial(moving, statistic, (21, 1001)))


def image_median(widths, sides, draw):
    width, data = draw.odd(*widths), draw.noise(*((side, side) for side in sides), gaps=0)
    peers = {"SciPy": lambda: ndimage.median_filter(data, width)}
    return smoothing(data, peers, box=width, statistic="median", boundary="reflect")


row("image median, small")(partial(image_median, (3, 3), (150, 700)))
row("image median, middling")(partial(image_median, (5, 9), (120, 300)))
row("image median, large")(partial(image_median, (31, 51), (70, 110)))


@row("image minimum")
def image_minimum(draw):
    width, data = draw.odd(7, 41), draw.noise((150, 150), (1200, 1200), gaps=0)
    peers = {"SciPy": lambda: ndimage.minimum_filter(data, width)}
    return smoothing(data, peers, box=width, statistic="min", boundary="reflect")


def over_time(statistic, draw):
    data = draw.noise(5000, 300_000)
    seconds = np.cumsum(draw.random.integers(1, 100, data.size))
    series = labelled(data, "time", seconds.astype("datetime64[s]"), None)
    rolling, box = series.to_series().rolling, f"{draw.odd(1000, 10_000)} s"
    work = (lambda: rolling(box).quantile(statistic)) if statistic != "sum" else lambda: rolling(box).sum()
    return smoothing(series, {"pandas": work}, box=box, statistic=statistic, align="trailing")


row("running quantile, dates")(partial(over_time, 0.9))
row("running sum, dates")(partial(over_time, "sum"))


@row("clip")
def clip(draw):
    import bottleneck

    width, data = draw.odd(41, 601), draw.noise(*SERIES)
    data[draw.random.integers(data.size, size=data.size // 200)] = 100

    def centred(move, values):
        return move(np.append(values, np.full(width // 2, np.nan)), width, 1)[width // 2 :]

    def by_bottleneck():
        distances = np.abs(data - centred(bottleneck.move_median, data))
        kept = np.where(distances > 5 * 1.4826 * bottleneck.nanmedian(distances), np.nan, data)
        return centred(bottleneck.move_mean, kept)

    source = f'smooth(data, {{ box: {width}, clip: 5, gaps: "fill" }})'
    python = partial(nanvolve.smooth, data, box=width, clip=5, gaps="fill")
    return Case({"bottleneck": by_bottleneck}, {"data": data}, source, python)

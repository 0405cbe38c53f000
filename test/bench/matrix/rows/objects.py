"""Python's own objects, beside their own packages' methods."""

import numpy as np

import nanvolve
from case import Case, row


@row("DataFrame, trailing")
def frame(draw):
    import pandas

    values = draw.noise((900, 4), (300_000, 6))
    seconds = np.cumsum(draw.random.integers(1, 120, len(values)))
    table, width = pandas.DataFrame(values, pandas.to_datetime(seconds, unit="s")), f"{draw.odd(30, 600)}min"
    peers = {"pandas": lambda: table.rolling(width).mean()}
    return Case(peers, python=lambda: nanvolve.smooth(table, box=width, align="trailing", gaps="fill"))


@row("DataArray, running mean")
def data_array(draw):
    import pandas
    import xarray

    values, days = draw.noise((60, 10, 12), (365, 90, 120), dtype=np.float32), draw.odd(7, 31)
    array = xarray.DataArray(values, {"time": pandas.date_range("2001", periods=len(values))}, ("time", "y", "x"))
    peers = {"xarray": lambda: array.rolling(time=days, center=True, min_periods=1).mean()}
    return Case(peers, python=lambda: nanvolve.smooth(array, box=f"{days} d", gaps="fill"), tolerance=1e-4)

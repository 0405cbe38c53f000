"""Reports what astropy and pandas read from the files under the folder sys.argv[1], less those named after it."""

import sys
from pathlib import Path

import pandas as pd
from answers import answer, report
from fits_answers import answer_fits

for path in sorted(Path(sys.argv[1]).glob("*/*")):
    if path.name in sys.argv[2:]:
        continue
    if path.suffix == ".csv":
        table = pd.read_csv(path, float_precision="round_trip")
        dates = pd.to_datetime(table.iloc[:, 0], format="%Y%m%d")
        times = (dates - pd.Timestamp(0)) / pd.Timedelta(milliseconds=1)
        answer(path, table.iloc[:, 1], coords={0: times}, name=table.columns[1])
    else:
        answer_fits(path)
report()

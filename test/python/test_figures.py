import base64
import io
import json
import subprocess

import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from PIL import Image
from support import ROOT, sky_header, source

import nanvolve

VEGA_LITE = "application/vnd.vegalite.v5+json"


def test_a_figure_is_the_one_that_typescript_draws(tmp_path):
    hdu = fits.PrimaryHDU(source(5), sky_header((65, 65), beam=5))
    hdu.writeto(tmp_path / "map.fits")
    script = """
import { compare, compareSpec, read, smooth } from "nanvolve";
const map = read(process.argv[1] + "/map.fits");
const wider = smooth(map, { fwhm: "9 arcsec" });
await compare(map, wider, { width: 700, save: process.argv[1] + "/theirs.png" });
console.log(JSON.stringify(compareSpec(map, wider, { width: 700 })));
"""
    node = subprocess.run(
        ["node", "--input-type=module", "-e", script, tmp_path], cwd=ROOT, capture_output=True, check=True
    )
    figure = nanvolve.compare(hdu, nanvolve.smooth(hdu, fwhm="9 arcsec"), width=700, save=tmp_path / "ours.png")
    bundle = figure._repr_mimebundle_()
    assert bundle[VEGA_LITE]["description"] == json.loads(node.stdout)["description"] == repr(figure)
    ours, theirs = (np.asarray(Image.open(tmp_path / name), float) for name in ("ours.png", "theirs.png"))
    assert ours.shape == theirs.shape and np.abs(ours - theirs).mean() < 0.05 < ours.std()
    assert Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).size == (ours.shape[1] / 2, ours.shape[0] / 2)


def test_a_series_has_its_dates_and_name(tmp_path):
    series = pd.Series(np.arange(50.0), pd.date_range("2019-03-01", periods=50, freq="MS"), name="Niveau à Brest")
    nanvolve.plot(series, x_limits=[pd.Timestamp("2020-01-01"), "2022-06"], save=tmp_path / "figure.svg")
    svg = (tmp_path / "figure.svg").read_text("utf-8")
    assert "Niveau à Brest" in svg and "2021" in svg and "2019" not in svg
    with pytest.raises(FileExistsError, match="overwrite=True"):
        nanvolve.plot(series, save=tmp_path / "figure.svg")


def test_a_result_is_drawn_with_its_errors():
    result = nanvolve.smooth(np.arange(20.0), box=3, variance=1)
    assert "σ" in json.dumps(nanvolve.plot(result)._repr_mimebundle_()[VEGA_LITE], ensure_ascii=False)


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(ValueError, match="has several arrays: a, b"):
        nanvolve.plot(pd.DataFrame({"a": [1, 2], "b": [3, 4]}))
    with pytest.raises(ValueError, match="did you mean x_label"):
        nanvolve.plot([1, 2], xlabel="x")

"""astropy's HDUs, CCDData, NDData and time series."""

import astropy.units as u
import numpy as np
import pytest
from astropy import nddata
from astropy.io import fits
from astropy.table import QTable
from astropy.time import Time
from astropy.timeseries import TimeSeries
from astropy.wcs import WCS, DistortionLookupTable
from support import command, mean_ignoring_gaps, sky_header, source

import nanvolve

random = np.random.default_rng(7)
BOX = np.ones((3, 3))


@pytest.mark.parametrize("kind", [fits.PrimaryHDU, fits.ImageHDU, fits.CompImageHDU])
def test_an_hdu_is_taken_to_a_beam(kind):
    hdu = kind(source(5), sky_header((65, 65), beam=5))
    result = nanvolve.smooth_to(hdu, beam=12 * u.arcsec)
    assert type(result) is kind
    np.testing.assert_allclose(result.data, source(12), atol=1e-3)
    assert result.header["BMAJ"] * 3600 == pytest.approx(12) and hdu.header["BMAJ"] * 3600 == pytest.approx(5)
    assert result.header["OBJECT"] == "simulated" and "smoothTo" in str(result.header["HISTORY"])


def test_axes_of_one_sample_stay():
    header = sky_header((1, 65, 65), beam=5)
    result = nanvolve.smooth_to(fits.PrimaryHDU(source(5)[None, None], header), beam="12 arcsec")
    np.testing.assert_allclose(result.data, source(12)[None, None], atol=1e-3)
    # Numbers count the array's own axes.
    along_x = nanvolve.smooth(fits.PrimaryHDU(source(5)[None], sky_header((1, 65, 65), unit="K")), box=3, axes=2)
    np.testing.assert_allclose(along_x.data[0], mean_ignoring_gaps(source(5), np.ones((1, 3))), atol=1e-12)


@pytest.mark.parametrize("form", [fits.Header, dict])
def test_an_array_with_a_header(form):
    result = nanvolve.smooth_to(source(5), header=form(sky_header((65, 65), beam=5)), beam="12 arcsec")
    np.testing.assert_allclose(result, source(12), atol=1e-3)


def test_common_beam():
    maps = [fits.PrimaryHDU(source(fwhm), sky_header((65, 65), beam=fwhm)) for fwhm in (5, 8)]
    beam = nanvolve.common_beam(maps)
    assert u.Quantity(beam["major"]).to_value("arcsec") == pytest.approx(8)
    np.testing.assert_allclose(nanvolve.smooth_to(maps[0], beam=beam).data, maps[1].data, atol=1e-3)


def test_stored_integers_are_decoded():
    hdu = fits.PrimaryHDU(np.array([[4, -1, 4, 4]] * 2, np.int16))
    hdu.header["BLANK"] = -1
    result = nanvolve.smooth(hdu, box=3)
    np.testing.assert_allclose(result.data[0], [4, np.nan, 4, 4])
    assert "BLANK" not in result.header


@pytest.mark.filterwarnings("ignore:The WCS transformation has more axes")
def test_rebin_and_collapse_keep_the_wcs_true():
    hdu = fits.PrimaryHDU(random.random((4, 8, 12)), sky_header((4, 8, 12), unit="K"))
    binned = nanvolve.rebin(hdu, 4, axes=[1, 2])
    np.testing.assert_allclose(binned.data, hdu.data.reshape(4, 2, 4, 3, 4).mean((2, 4)))
    np.testing.assert_allclose(
        WCS(binned.header).wcs_pix2world(1, 0, 2, 0), WCS(hdu.header).wcs_pix2world(5.5, 1.5, 2, 0)
    )
    moment = nanvolve.collapse(hdu, 0, "integral")
    np.testing.assert_allclose((moment.data << u.Unit(moment.header["BUNIT"])).to_value("K km/s"), hdu.data.sum(0) / 2)
    np.testing.assert_allclose(WCS(moment.header).wcs_pix2world(3, 2, 0), WCS(hdu.header).wcs_pix2world(3, 2, 0, 0)[:2])
    assert WCS(nanvolve.collapse(hdu, [1, 2]).header).wcs_pix2world([[2]], 0) == 3000
    # The declination stays as a third axis of the WCS, since the right ascension means nothing without it.
    sliced = WCS(nanvolve.collapse(hdu, 1).header, fix=False)
    np.testing.assert_allclose(
        sliced.wcs_pix2world(3, 2, 0, 0), np.take(WCS(hdu.header).wcs_pix2world(3, 3.5, 2, 0), [0, 2, 1])
    )


def exposure():
    """Two chips, each with errors and flags, and a table."""
    hdus = [fits.PrimaryHDU(header=fits.Header({"TELESCOP": "HST"}))]
    for version in (1, 2):
        science, flags = random.normal(10 * version, 1, (20, 24)).astype("f4"), np.zeros((20, 24), "i2")
        science[5, 6], flags[5, 6] = 5000, 16
        hdus += [
            fits.ImageHDU(science, sky_header((20, 24), unit="electron"), "SCI", ver=version),
            fits.ImageHDU(np.full((20, 24), 3, "f4"), name="ERR", ver=version),
            fits.ImageHDU(flags, name="DQ", ver=version),
        ]
    return fits.HDUList([*hdus, fits.table_to_hdu(QTable({"filter": ["a", "b"], "seconds": [1.0, 2.0]}))])


def test_a_list_is_a_whole_file(tmp_path):
    hdus = exposure()
    result = nanvolve.smooth(hdus, box=3)
    assert [(hdu.name, hdu.ver) for hdu in result] == [(hdu.name, hdu.ver) for hdu in hdus]
    for version in (1, 2):
        valid = np.where(hdus["DQ", version].data, np.nan, hdus["SCI", version].data)
        np.testing.assert_allclose(result["SCI", version].data, mean_ignoring_gaps(valid, BOX) + 0 * valid, rtol=1e-5)
        np.testing.assert_allclose(result["ERR", version].data[10, 10], 1, rtol=1e-5)
        np.testing.assert_array_equal(result["DQ", version].data, hdus["DQ", version].data)
    assert result[-1].data["seconds"].tolist() == [1, 2]

    hdus.writeto(tmp_path / "in.fits")
    result.writeto(tmp_path / "ours.fits")
    with fits.open(command(tmp_path / "in.fits", tmp_path / "out.fits", "--box", "3")) as expected:
        for index in range(1, 7):
            np.testing.assert_allclose(result[index].data, expected[index].data, rtol=1e-6)
    assert nanvolve.smooth(hdus, box=3, flags=False)["SCI", 1].data[5, 5] > 500


def test_a_beam_for_each_plane():
    beams = fits.table_to_hdu(
        QTable({"BMAJ": [5.0, 8.0] * u.arcsec, "BMIN": [5.0, 8.0] * u.arcsec, "BPA": [0.0, 0.0] * u.deg})
    )
    beams.name = "BEAMS"
    hdus = fits.HDUList([fits.PrimaryHDU(np.stack([source(5), source(8)]), sky_header((2, 65, 65))), beams])
    result = nanvolve.smooth_to(hdus, beam="common")
    np.testing.assert_allclose(result[0].data, np.stack([source(8)] * 2), atol=1e-3)
    assert len(result) == 1 and result[0].header["BMAJ"] * 3600 == pytest.approx(8)
    wider = nanvolve.smooth(hdus, fwhm="12 arcsec")["BEAMS"].data
    np.testing.assert_allclose(wider["BMAJ"], np.hypot([5, 8], 12), rtol=1e-6)


def test_distortion_tables_follow_a_bin():
    wcs = WCS(sky_header((24, 24)))
    wcs.cpdis1, wcs.cpdis2 = (
        DistortionLookupTable(random.normal(0, 0.4, (7, 7)).astype("f4"), (1, 1), (0, 0), (4, 4)) for _ in "xy"
    )
    hdus = wcs.to_fits()
    hdus[0].data = np.ones((24, 24))
    binned = nanvolve.rebin(hdus, 2)
    at = np.arange(12)
    assert len(binned) == 3
    np.testing.assert_allclose(
        WCS(binned[0].header, binned).all_pix2world(at, at, 0),
        wcs.all_pix2world(2 * at + 0.5, 2 * at + 0.5, 0),
        rtol=0,
        atol=1e-10,
    )


def test_a_list_whose_data_is_a_table():
    curve = QTable(
        {
            "TIME": np.arange(9.0) * u.d,
            "FLUX": [1.0, 1, 1, 1, 90, 1, 1, 1, 1],
            "FLUX_ERR": [2.0] * 9,
            "QUALITY": 8 * (np.arange(9) == 4),
        }
    )
    result = nanvolve.smooth(fits.HDUList([fits.PrimaryHDU(), fits.table_to_hdu(curve)]), box="3 d")[1].data
    np.testing.assert_allclose(result["FLUX"], [1, 1, 1, 1, np.nan, 1, 1, 1, 1])
    assert result["FLUX_ERR"][1] == pytest.approx(2 / np.sqrt(3)) and result["QUALITY"][4] == 8


class TestNdData:
    image = np.full((9, 9), 100.0)
    image[4, 4] = 32464

    @pytest.mark.parametrize(
        "given, expected",
        [
            (nddata.StdDevUncertainty(np.full((9, 9), 6.0)), 2),
            (nddata.StdDevUncertainty(np.full((9, 9), 6000.0), unit="mJy"), 2),
            (nddata.VarianceUncertainty(np.full((9, 9), 36.0)), 4),
            (nddata.InverseVariance(np.full((9, 9), 1 / 36)), 1 / 4),
        ],
        ids=["sigma", "other unit", "variance", "inverse"],
    )
    def test_mask_and_uncertainty(self, given, expected):
        ccd = nddata.CCDData(
            self.image, unit="Jy", mask=self.image > 100, uncertainty=given, meta={"filter": "V", "gain": [1, 2]}
        )
        result = nanvolve.smooth(ccd, box=3)
        assert (type(result), type(result.uncertainty), result.unit) == (nddata.CCDData, type(given), u.Jy)
        np.testing.assert_array_equal(result.mask, ccd.mask)
        np.testing.assert_allclose(result.data[~result.mask], 100)
        assert result.uncertainty.array[1, 1] == pytest.approx(expected)
        assert result.meta["filter"] == "V" and result.meta["gain"] == [1, 2] and "smooth" in result.meta["HISTORY"][0]

    def test_wcs_and_beam(self):
        header = sky_header((65, 65), beam=5)
        ccd = nddata.CCDData(
            source(5), unit="Jy/beam", wcs=WCS(header), meta=fits.Header({"BMAJ": 5 / 3600, "BMIN": 5 / 3600})
        )
        result = nanvolve.smooth_to(ccd, beam=12 * u.arcsec)
        np.testing.assert_allclose(result.data, source(12), atol=1e-3)
        assert result.meta["BMAJ"] * 3600 == pytest.approx(12) and "CRPIX1" not in result.meta
        np.testing.assert_allclose(nanvolve.rebin(ccd, 5).wcs.wcs_pix2world(0, 1, 0), ccd.wcs.wcs_pix2world(2, 7, 0))

    def test_a_second_step_knows_that_the_noise_is_correlated(self):
        noise = nddata.NDData(np.zeros(41), nddata.VarianceUncertainty(np.ones(41)))
        twice = nanvolve.smooth(nanvolve.smooth(noise, box=5), box=5)
        assert twice.uncertainty.array[20] == pytest.approx(np.sum(np.convolve([0.2] * 5, [0.2] * 5) ** 2), rel=0.04)

    def test_an_uncertainty_of_unknown_kind_is_refused(self):
        with pytest.raises(ValueError, match="unknown kind"):
            nanvolve.smooth(nddata.NDData(self.image, nddata.UnknownUncertainty(self.image)), box=3)


def test_a_time_series():
    times = Time(2459000 + np.array([0, 1, 2, 3, 10, 11.0]), format="jd", scale="tdb")
    series = TimeSeries(
        time=times,
        data={"flux": [1, 2, 3, 4, 10, 12.0] * u.Jy, "flux_err": [300.0] * 6 * u.mJy, "note": list("abcdef")},
    )
    result = nanvolve.smooth(series, box=3 * u.d)
    assert type(result) is TimeSeries and (result.time == times).all() and list(result["note"]) == list("abcdef")
    np.testing.assert_allclose(result["flux"].to_value("Jy"), [1.5, 2, 3, 3.5, 11, 11])
    assert result["flux_err"][1].to_value("Jy") == pytest.approx(0.3 / np.sqrt(3))
    with pytest.warns(nanvolve.NanvolveWarning, match="lacks note"):
        np.testing.assert_allclose(nanvolve.rebin(series, 2).time.jd - 2459000, [0.5, 2.5, 4.5, 6.5, 8.5, 10.5])

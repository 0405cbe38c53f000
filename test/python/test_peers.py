"""spectral-cube, specutils and lightkurve, each against its own way of smoothing.

They are slow to install and to import, so these are skipped unless `npm run check:python-peers` runs them.
"""

import astropy.units as u
import numpy as np
import pytest
from astropy.convolution import Gaussian1DKernel
from astropy.io import fits
from astropy.nddata import StdDevUncertainty
from support import sky_header, source

import nanvolve

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:spectral_cube")
random = np.random.default_rng(9)


class TestSpectralCube:
    @pytest.fixture(autouse=True)
    def packages(self):
        self.cubes, self.beams = pytest.importorskip("spectral_cube"), pytest.importorskip("radio_beam")
        self.target = self.beams.Beam(12 * u.arcsec, 9 * u.arcsec, 30 * u.deg)
        self.hdu = fits.PrimaryHDU(source(5) * np.arange(1, 10)[:, None, None], sky_header((9, 65, 65), beam=5))

    @pytest.mark.parametrize("use_dask", [False, True])
    def test_convolve_to(self, use_dask):
        cube = self.cubes.SpectralCube.read(self.hdu, use_dask=use_dask).with_spectral_unit(u.km / u.s)
        result = nanvolve.smooth_to(cube, beam=self.target)
        assert type(result) is type(cube) and result.beam == self.target and result.unit == cube.unit
        np.testing.assert_array_equal(result.spectral_axis.value, cube.spectral_axis.value)
        np.testing.assert_allclose(
            result.unitless_filled_data[:], cube.convolve_to(self.target).unitless_filled_data[:], atol=0.02
        )

    def test_a_projection(self):
        plane = self.cubes.Projection.from_hdu(fits.PrimaryHDU(source(12), sky_header((65, 65), beam=5)))
        result = nanvolve.smooth_to(plane, beam=self.target)
        assert type(result) is type(plane) and result.beam == self.target
        # spectral-cube leaves a projection's values per old beam.
        expected = plane.convolve_to(self.target).value
        ratio = (self.target.sr / plane.beam.sr).value * plane.value.sum() / expected.sum()
        np.testing.assert_allclose(result.value, expected * ratio, atol=5e-3)

    def test_a_mask_and_a_spectrum(self):
        cube = self.cubes.SpectralCube.read(self.hdu)
        masked = cube.mask_channels(np.arange(9) != 4)
        np.testing.assert_allclose(
            nanvolve.smooth(masked, box=1.5 * u.km / u.s).unitless_filled_data[3:6, 32, 32], [3.5, np.nan, 6.5]
        )
        spectrum = nanvolve.smooth(masked[:, 32, 32], box=3)
        assert type(spectrum) is type(cube[:, 32, 32])
        np.testing.assert_allclose(spectrum.value[3:6], [3.5, np.nan, 6.5])

    def test_a_cube_that_goes_in_blocks(self):
        values = random.random((40, 70, 80))
        cube = self.cubes.SpectralCube.read(fits.PrimaryHDU(values, sky_header(values.shape, unit="K")))
        result = nanvolve.smooth(cube.mask_channels(np.arange(40) != 4), box=3, axes=0)
        np.testing.assert_allclose(result.unitless_filled_data[3], values[2:4].mean(0))
        np.testing.assert_allclose(result.unitless_filled_data[20], values[19:22].mean(0))

    @pytest.mark.filterwarnings("error::nanvolve.NanvolveWarning")
    def test_a_beam_for_each_plane(self):
        plain = self.cubes.SpectralCube.read(self.hdu)
        values, beams = np.stack([source(5), source(8)]) * plain.unit, self.beams.Beams([5, 8] * u.arcsec)
        cube = self.cubes.VaryingResolutionSpectralCube(
            values, plain.wcs, beams=beams, mask=self.cubes.LazyMask(np.isfinite, data=values.value, wcs=plain.wcs)
        )
        result = nanvolve.smooth_to(cube, beam=nanvolve.common_beam(cube))
        assert type(result) is self.cubes.SpectralCube and result.beam == beams[1]
        np.testing.assert_allclose(result.unitless_filled_data[:], [source(8)] * 2, atol=1e-3)

    def test_moment_0_and_rebin(self):
        cube = self.cubes.SpectralCube.read(self.hdu)
        moment, expected = nanvolve.collapse(cube, 0, "integral"), cube.moment0()
        assert type(moment) is type(expected) and moment.beam == cube.beam
        np.testing.assert_allclose(moment.quantity.to_value(expected.unit), expected.value)
        np.testing.assert_allclose(nanvolve.rebin(cube, 3, axes=0).spectral_axis, cube.spectral_axis[1::3])


class TestSpecutils:
    @pytest.fixture(autouse=True)
    def packages(self):
        self.specutils = pytest.importorskip("specutils")
        self.manipulation = pytest.importorskip("specutils.manipulation")

    def spectrum(self, shape, **fields):
        axis = (5000 + np.arange(200) / 2) * u.AA
        errors = StdDevUncertainty(np.full(shape, 0.1))
        return self.specutils.Spectrum(
            random.normal(1, 0.1, shape) * u.Jy, axis, uncertainty=errors, redshift=0.1, **fields
        )

    @pytest.mark.parametrize("shape", [(200,), (3, 200)])
    def test_gaussian_smooth(self, shape):
        spectrum = self.spectrum(shape, meta={"object": "simulated"})
        result = nanvolve.smooth(spectrum, sigma=0.2 * u.nm)
        assert type(result) is type(spectrum) and result.redshift == spectrum.redshift
        assert result.meta["object"] == "simulated" and (result.spectral_axis == spectrum.spectral_axis).all()
        last = self.specutils.Spectrum(spectrum.flux.reshape(-1, 200)[-1], spectrum.spectral_axis)
        expected = self.manipulation.gaussian_smooth(last, 4)
        np.testing.assert_allclose(result.flux.reshape(-1, 200)[-1, 20:-20], expected.flux[20:-20], rtol=1e-4)
        np.testing.assert_allclose(
            result.uncertainty.array[..., 100], 0.1 * np.linalg.norm(Gaussian1DKernel(4).array), rtol=1e-3
        )

    def test_a_derivative_has_its_own_unit(self):
        assert nanvolve.smooth(self.spectrum((200,)), box=9, derivative=1).flux.unit == u.Jy / u.AA

    def test_a_mask_rebin_and_varconvolve(self):
        spectrum = self.spectrum((200,), mask=np.arange(200) == 7)
        binned = nanvolve.rebin(spectrum, 4)
        assert binned.flux[1] == spectrum.flux[4:7].mean() and binned.spectral_axis[0].value == 5000.75
        assert binned.uncertainty.array[0] == pytest.approx(0.05) and binned.redshift == spectrum.redshift
        varied, even = nanvolve.varconvolve(spectrum, "gaussian", 0.3 * u.nm), nanvolve.smooth(spectrum, sigma=3 * u.AA)
        np.testing.assert_allclose(varied.flux[40:-40], even.flux[40:-40], rtol=1e-3)


def test_lightkurves_flatten():
    lightkurve = pytest.importorskip("lightkurve")
    days = 1400 + np.arange(2000) / 48
    flux = (1000 + 20 * np.sin(days / 2) + random.uniform(-1, 1, 2000)) * u.electron / u.s
    curve = lightkurve.LightCurve(time=days, flux=flux, flux_err=np.ones(2000) * flux.unit, meta={"MISSION": "TESS"})
    curve["centroid_col"] = random.random(2000)
    trend = nanvolve.smooth(curve, box=101, order=2)
    assert type(trend) is type(curve) and trend.meta["MISSION"] == "TESS" and (trend.time == curve.time).all()
    np.testing.assert_array_equal(trend["centroid_col"], curve["centroid_col"])
    _, expected = curve.flatten(window_length=101, polyorder=2, sigma=100, niters=1, return_trend=True)
    np.testing.assert_allclose(trend.flux[50:-50], expected.flux[50:-50], rtol=1e-9)
    # Of TESS's flags, 32 marks a bad cadence and 1024 does not.
    curve["quality"] = np.where(np.arange(2000) == 9, 32, 1024)
    assert np.flatnonzero(np.isnan(nanvolve.smooth(curve, box="1 d").flux.value)).tolist() == [9]

import inspect
import subprocess
import sys

import astropy.units as u
import numpy as np
import pint
import pytest
from astropy.convolution import Gaussian2DKernel
from scipy import ndimage, signal
from support import ROOT, mean_ignoring_gaps

import nanvolve
from nanvolve._bridge import call

random = np.random.default_rng(2)
image = random.normal(5, 1, (24, 40))
kernel = random.random((3, 5))


@pytest.mark.parametrize(
    "data",
    [
        image.astype(">f8"),
        image.T,
        image[::-2, ::3],
        (10 * image).astype(">i2"),
        image > 5,
        image.tolist(),
        image.astype(">f4"),
    ],
    ids=["big-endian", "transposed", "strided", "integers", "flags", "lists", "float32"],
)
def test_any_layout(data):
    is_single = np.asarray(data).dtype == ">f4"
    result = nanvolve.convolve(data, kernel, boundary="reflect")
    assert result.dtype == (np.float32 if is_single else np.float64)
    np.testing.assert_allclose(
        result, ndimage.convolve(np.asarray(data, float), kernel), rtol=1e-5 if is_single else 1e-11, atol=1e-12
    )


def test_results_are_the_callers_own():
    first = nanvolve.convolve(image, kernel, mode="full")
    second = nanvolve.convolve(image, kernel)
    nanvolve.convolve(0 * image, kernel)
    np.testing.assert_allclose(first, signal.convolve(image, kernel))
    np.testing.assert_allclose(second, signal.convolve(image, kernel, "same"))


def test_a_masked_array_comes_back_as_one():
    data = np.ma.masked_greater((10 * image).astype(int), 60)
    result = nanvolve.smooth(data, kernel=kernel)
    assert (result.mask == data.mask).all()
    np.testing.assert_allclose(
        result.compressed(), mean_ignoring_gaps(data.astype(float).filled(np.nan), kernel)[~data.mask]
    )


def test_variance_coverage_and_units():
    result = nanvolve.smooth(np.ones(9) * u.Jy, box=3, variance=0.6, coverage=True)
    assert (result.data.unit, result.variance.unit, result.clipped) == (u.Jy, u.Jy**2, None)
    np.testing.assert_allclose(result.variance.value[[0, 4]], [0.3, 0.2])
    np.testing.assert_allclose(result.coverage[[0, 4]], [2 / 3, 1])


def test_clipping():
    series = random.normal(0, 1, 300)
    series[100] = 50
    assert abs(nanvolve.smooth(series, box=21, clip=5)[100]) < 1
    assert np.flatnonzero(nanvolve.smooth(series, box=21, clip=5, clipped=True).clipped).tolist() == [100]


def test_smooth_to_adds_widths_in_quadrature():
    x = np.arange(-60, 61)
    result = nanvolve.smooth_to(np.exp(-(x**2) / 18), fwhm=5 * np.sqrt(8 * np.log(2)), from_={"sigma": 3})
    np.testing.assert_allclose(result, 0.6 * np.exp(-(x**2) / 50), atol=1e-5)


def test_kernels():
    np.testing.assert_allclose(nanvolve.kernels.gaussian(sigma=2, ndim=2), Gaussian2DKernel(2).array)
    assert set(call("kernelNames", {})) - {"fromFunction"} == set(nanvolve.kernels.__all__)
    np.testing.assert_allclose(nanvolve.convolve([2, 2, 2], [1, 4, 1], normalize_kernel=np.max), [2.5, 3, 2.5])


@pytest.mark.parametrize(
    "options, message",
    [
        ({"preserve_nan": 1}, "preserve_nan is 1, but must be True or False"),
        ({"nan_treatmnt": "fill"}, "did you mean nan_treatment"),
        ({"mode": "wrap"}, 'pass boundary="wrap"'),
        ({"boundary": "myOwnRule"}, 'boundary is "myOwnRule"'),
        ({"out": image}, "out is not an option of convolve"),
        ({"mask": image[:3]}, "mask has shape"),
    ],
)
def test_errors_are_in_pythons_spelling(options, message):
    with pytest.raises(ValueError, match=message):
        nanvolve.convolve(image, kernel, **options)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(nanvolve.NanvolveWarning, match="changes almost nothing") as caught:
        nanvolve.smooth(image, fwhm=0.01)
    assert caught[0].filename == __file__


def test_a_variance_is_converted_to_the_datas_unit():
    for variance in (9e6 * u.mJy**2, np.full(9, 9e6) * u.mJy**2):
        assert nanvolve.smooth(np.ones(9) * u.Jy, box=3, variance=variance).variance[4].to_value(
            "Jy2"
        ) == pytest.approx(3)
    with pytest.raises(ValueError, match="square it"):
        nanvolve.smooth(np.ones(9) * u.Jy, box=3, variance=np.ones(9) * u.Jy)


def test_magnitudes():
    result = nanvolve.smooth([20.0, 21, 25] * u.ABmag, box=3, variance=0.03 * u.mag**2)
    assert result.data.unit == u.ABmag and result.data[1].value == pytest.approx(22)
    assert result.variance[1].to_value("mag2") == pytest.approx(0.01)


def test_a_pint_quantity_keeps_its_mask_and_unit():
    registry = pint.UnitRegistry()
    data = registry.Quantity(np.ma.masked_equal([1.0, 3, -99, 5, 7], -99), "degC")
    result = nanvolve.smooth(data, x=np.arange(5) * registry.km, box=3000 * registry.m, variance=2)
    assert result.data.units == data.units and result.data.magnitude.round(9).tolist() == [2, 2, None, 6, 6]
    assert result.variance.to("K**2").magnitude[0] == pytest.approx(1)


def test_a_list_of_masked_arrays_keeps_its_masks():
    assert nanvolve.smooth([np.ma.masked_equal([1, 0, 3], 0)] * 2, box=3).round(9).tolist() == [[1, None, 3]] * 2


@pytest.mark.parametrize("sign", ["mask", "units", "index"])
def test_an_unknown_object_is_never_stripped_to_its_numbers(sign):
    stranger = np.ones(3).view(type("Stranger", (np.ndarray,), {sign: "something"}))
    with pytest.raises(ValueError, match=f"Stranger, whose {sign}"):
        nanvolve.smooth(stranger, box=3)


def test_coordinates_beside_an_array():
    x = np.array([0, 1, 2, 6, 7.0])
    slopes = nanvolve.smooth(np.outer([1, 2], x) * u.K, x=x * u.km, box=3 * u.km, derivative=1)
    np.testing.assert_allclose(slopes.to_value("K/km"), [[1] * 5, [2] * 5])
    dates = np.datetime64("2020-01-01") + x.astype(int)
    np.testing.assert_allclose(nanvolve.smooth(x, x=dates, box="3D"), [0.5, 1, 1.5, 6.5, 6.5])


def test_a_result_brings_its_errors_to_the_next_call():
    twice = nanvolve.smooth(nanvolve.smooth(np.zeros(41), box=5, variance=1), box=5)
    assert twice.variance[20] == pytest.approx(np.sum(np.convolve([0.2] * 5, [0.2] * 5) ** 2), rel=0.04)


def test_varconvolve():
    x = np.linspace(-20, 20, 801)
    line, wider = np.exp(-(x**2) / 18), 0.6 * np.exp(-(x**2) / 50)
    for given, width in [(x, 4), (x, lambda _: 4), (x, np.full(801, 4)), (x * u.nm, 40 * u.AA)]:
        np.testing.assert_allclose(
            nanvolve.varconvolve(given, line, "gaussian", width)[200:600], wider[200:600], atol=2e-3
        )
    full = nanvolve.varconvolve(x, line, "gaussian", 4, mode="full")
    np.testing.assert_allclose(full.data, 0.6 * np.exp(-(full.x**2) / 50), atol=2e-3)


def test_keywords_are_typed():
    assert {"box", "min_coverage", "statistic", "x"} <= set(inspect.signature(nanvolve.smooth).parameters)
    assert "from_" in nanvolve.smooth_to.__doc__
    script = "import nanvolve\nnanvolve.smooth([1], box='3D', gaps='fill')\nnanvolve.smooth([1], gaps='fil')\nnanvolve.smooth([1], boxx=1)"
    arguments = [
        sys.executable,
        "-m",
        "mypy",
        "--config-file=",
        "--strict",
        "--cache-dir",
        ROOT / ".cache/mypy",
        "--follow-imports=silent",
        "-c",
        script,
    ]
    lines = subprocess.run(arguments, capture_output=True, text=True, cwd=ROOT / "packages/python").stdout.splitlines()
    assert [line.split(":")[1] for line in lines if ": error:" in line] == ["3", "4"]


def test_a_mask_that_leaves_nothing_is_refused():
    with pytest.raises(ValueError, match="mask leaves no valid sample"):
        nanvolve.smooth(image, box=3, mask=np.ones(40))


def test_quantities_of_pixels_and_of_the_values():
    np.testing.assert_array_equal(nanvolve.smooth(image, sigma=[1, 2] * u.pix), nanvolve.smooth(image, sigma=[1, 2]))
    angles = nanvolve.smooth([350, 10, 30] * u.deg, box=3 * u.pix, period=2 * np.pi * u.rad)
    assert angles[1].to_value("deg") == pytest.approx(10)


def test_one_plan_serves_many_arrays_but_no_other_kernel():
    taps = np.ones(3)
    for level in (1, 2):
        assert nanvolve.convolve(np.full(5, level), taps)[2] == 3 * level
    taps[0] = 5
    assert nanvolve.convolve(np.full(5, 2), taps)[2] == 14
    for _ in range(2):
        with pytest.warns(nanvolve.NanvolveWarning, match="changes almost nothing"):
            nanvolve.smooth(image, fwhm=0.01)

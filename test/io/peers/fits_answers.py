"""What astropy reads from every HDU and numeric column of a FITS file."""

import numpy as np
from answers import answer
from astropy.io import fits


def squeezed(values):
    return np.atleast_1d(np.squeeze(values))


def answer_image(path, index, hdu):
    # Reading the data removes the scaling keywords.
    scaled = hdu.header["BITPIX"] > 0 and (hdu.header.get("BSCALE", 1) != 1)
    unit = hdu.header.get("BUNIT", "")
    # astropy scales short integers in float32, where nanvolve uses float64.
    tolerance = 2e-7 if scaled else 1e-15 if isinstance(hdu, fits.CompImageHDU) else 0
    answer(path, squeezed(hdu.data), {"hdu": index}, tolerance, unit=unit)


def answer_table(path, index, hdu, flux_unit):
    for number, column in enumerate(hdu.columns):
        values = hdu.data.field(number)
        if values.dtype == object and len({len(cell) for cell in values}) == 1:
            values = np.stack(values)
        if values.dtype.kind not in "biuf" or column.format.endswith("X"):
            continue
        values = values.astype(float)
        # astropy.io.fits leaves TNULL to its caller.
        if isinstance(hdu, fits.TableHDU):
            cells = np.char.strip(np.asarray(hdu.data).view(np.ndarray)[column.name].astype(str))
            values[(cells == "") | (cells == str(column.null).strip())] = np.nan
        elif column.null is not None:
            values[np.asarray(hdu.data).view(np.ndarray)[column.name] == column.null] = np.nan
        options = {"hdu": index, "column": column.name.swapcase(), "x": None}
        unit = column.unit or (flux_unit if column.name in ("flux", "sky", "model") else "")
        answer(path, squeezed(values), options, name=column.name, unit=unit)


def answer_fits(path):
    with fits.open(path) as hdus:
        for index, hdu in enumerate(hdus):
            if hdu.is_image and hdu.shape:
                answer_image(path, index, hdu)
            elif not hdu.is_image:
                answer_table(path, index, hdu, hdus[0].header.get("BUNIT", ""))

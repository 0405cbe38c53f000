"""For each [path, pixels] in the JSON of sys.argv[1], prints astropy's world coordinates there, in each system of each image."""

import json
import sys
import warnings

from astropy.io import fits
from astropy.wcs import WCS

warnings.simplefilter("ignore")


def world_at(path, pixels):
    with fits.open(path) as hdus:
        hdus.verify("exception")
        systems = [
            (hdu.header, key) for hdu in hdus if hdu.is_image for key in " A" if f"CTYPE1{key}".strip() in hdu.header
        ]
        worlds = [WCS(header, hdus, key=key) for header, key in systems]
        return [wcs.all_pix2world([(pixel + [0, 0])[: wcs.naxis] for pixel in pixels], 0).tolist() for wcs in worlds]


print(json.dumps([world_at(*request) for request in json.loads(sys.argv[1])]).replace("NaN", "null"))

"""The figures that the TypeScript library draws, for notebooks and files. They need no matplotlib."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._bridge import borrowed
from ._fork import gate
from ._objects import HINTS
from ._options import as_options, plain, whole, with_keywords
from ._replies import settled
from ._run import opened
from .generated import options as keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Figure:
    """A notebook shows it: interactively in JupyterLab, and as a PNG in viewers that run no scripts."""

    def __init__(self, bundle: Mapping[str, Any]) -> None:
        self._bundle = bundle

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        return dict(self._bundle)

    def __repr__(self) -> str:
        return str(self._bundle["text/plain"])


@with_keywords(keywords.CompareOptions)
def compare(before: Any, after: Any, **options: Unpack[keywords.CompareOptions]) -> Figure:
    """Draws data before and after, with the difference: series overlaid, images side by side, cubes by slices.

    >>> compare(hdu, smooth(hdu, fwhm="60 arcsec"), stretch="asinh", save="smooth.png")
    """
    return _draw("compare", {"before": before, "after": after}, options)


@with_keywords(keywords.PlotOptions)
def plot(data: Any, **options: Unpack[keywords.PlotOptions]) -> Figure:
    """Draws one series, image, cube or kernel.

    >>> plot(smooth(sst, fwhm="300 km"), title="Smoothed")
    """
    return _draw("plot", {"data": data}, options)


def _draw(name: str, subjects: Mapping[str, Any], given: Mapping[str, Any]) -> Figure:
    options = {key: value for key, value in given.items() if value is not None}
    hints = {hint: options.pop(hint) for hint in HINTS if hint in options}
    arrays = []
    for argument, subject in subjects.items():
        own = dict(hints)
        apart, _ = opened(subject, argument, own)
        arrays.append({"array": whole(apart, argument), "variance": plain(own.get("variance"), "variance")})
    with borrowed() as engine, gate:
        if engine.script != "figures.js":
            engine.load("figures.js")
        reply = engine.ask("figure", {"name": name, "arrays": arrays, "options": as_options(options)})
    drawn = settled(reply)
    if "file" in drawn:
        content = drawn["file"]
        try:
            with open(options["save"], "wb" if options.get("overwrite") else "xb") as file:
                file.write(content.encode() if isinstance(content, str) else content.tobytes())
        except FileExistsError as error:
            raise FileExistsError(
                f"save is {str(options['save'])!r}, which exists; pass overwrite=True to replace it"
            ) from error
    return Figure(drawn["bundle"])

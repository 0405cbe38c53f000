// The Python that lists a notebook's arrays and copies one out. It needs NumPy alone, and leaves no name behind.

export const MIME_TYPE = "application/vnd.nanvolve.variable";

/** The value travels in one message, which the page has to parse. */
export const MAX_MEBIBYTES = 160;

const LIST = `
import sys
numpy, xarray = sys.modules.get("numpy"), sys.modules.get("xarray")
def is_array(value):
    kinds = (numpy.ndarray if numpy else (), xarray.DataArray if xarray else ())
    return isinstance(value, kinds) and value.ndim > 0 and value.dtype.kind in "biuf"
answer = []
for name, value in list(scope.items()):
    if name.startswith("_"):
        continue
    if is_array(value):
        answer.append(name)
    elif xarray and isinstance(value, xarray.Dataset):
        answer += [f"{name}[{json.dumps(key, ensure_ascii=False)}]" for key, part in value.items() if isinstance(key, str) and is_array(part)]
`;

/** In the form that worker/variable.ts reads. What the attributes mean is left to that. */
const EXPORT = `
import base64, numpy
def typed(values):
    values = numpy.ma.asarray(values)
    is_single = values.dtype.kind == "f" and values.dtype.itemsize == 4
    filled = numpy.ma.filled(values.astype("<f4" if is_single else "<f8"), numpy.nan)
    return {"$typed": "Float32Array" if is_single else "Float64Array", "base64": base64.b64encode(filled.tobytes()).decode()}
def attributes(of):
    arrays = {str(key): numpy.asarray(entry) for key, entry in of.attrs.items() if isinstance(entry, (str, int, float, numpy.generic, numpy.ndarray))}
    return {key: entry.tolist() for key, entry in arrays.items()
            if entry.dtype.kind == "U" or entry.dtype.kind in "iuf" and numpy.isfinite(entry).all()}
def coordinate(of):
    values, attrs = of.values, attributes(of)
    if values.dtype.kind == "M":
        values = (values - numpy.datetime64("1970-01-01")) / numpy.timedelta64(1, "ms")
        attrs.update(units="milliseconds since 1970-01-01", calendar="proleptic_gregorian")
    elif values.dtype.kind == "m":
        values, attrs["units"] = values / numpy.timedelta64(1, "s"), "s"
    elif values.size and hasattr(values.flat[0], "calendar"):
        import cftime
        attrs.update(units="days since 1970-01-01", calendar=values.flat[0].calendar)
        values = numpy.asarray(cftime.date2num(values, attrs["units"], attrs["calendar"]))
    if values.dtype.kind in "biuf":
        return {"dims": [str(dim) for dim in of.dims], "shape": list(of.shape), "values": typed(values), "attrs": attrs}
is_labelled = hasattr(value, "dims") and hasattr(value, "coords")
array = value if is_labelled else numpy.ma.asarray(value)
if array.ndim == 0 or array.dtype.kind not in "biuf":
    raise TypeError("It is no array of real numbers; choose a NumPy array or a DataArray.")
if array.size * (4 if array.dtype == "float32" else 8) > ${MAX_MEBIBYTES} * 2**20:
    raise ValueError("It is past the limit of ${MAX_MEBIBYTES} MiB; take a part of it, or write it to a file and open that.")
answer = {"data": typed(array.values if is_labelled else array), "shape": list(array.shape)}
if is_labelled:
    coords = {str(key): coordinate(entry) for key, entry in value.coords.items()}
    answer["$xarray"] = {"name": str(value.name or ""), "dims": [str(dim) for dim in value.dims], "shape": answer["shape"],
                         "attrs": attributes(value), "coords": {key: entry for key, entry in coords.items() if entry}}
`;

function cellOf(program: string, names: string): string {
  const display = `from IPython.display import display\ndisplay({"${MIME_TYPE}": json.dumps(answer)}, raw=True)`;
  return `__import__("builtins").exec(${JSON.stringify(`import json${program}${display}`)}, ${names})`;
}

export const pythonListCell = () => cellOf(LIST, '{"scope": __import__("builtins").globals()}');

export const pythonExportCell = (name: string) => cellOf(EXPORT, `{"value": ${name}}`);

"""Collects what a peer reads from each file, and prints it for peers.js."""

import base64
import json

import numpy as np

cases = []


def packed(values):
    return base64.b64encode(np.ascontiguousarray(values, dtype="<f8").tobytes()).decode()


def answer(path, values, options=None, tolerance=0, coords=None, **labels):
    """`tolerance` is a share of the largest value. `coords` maps an axis to its coordinates."""
    values = np.asarray(values)
    cases.append(
        {
            "path": str(path),
            "options": options or {},
            "shape": values.shape,
            "data": packed(values),
            "tolerance": tolerance,
            "coords": {axis: packed(entry) for axis, entry in (coords or {}).items()},
            "labels": labels,
        }
    )


def report():
    print(json.dumps(cases))

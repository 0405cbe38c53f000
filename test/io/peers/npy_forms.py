"""Writes simulated .npy files of each type and order into the folder sys.argv[1], and reports what NumPy reads."""

import sys
from pathlib import Path

import numpy as np
from answers import answer, report

folder = Path(sys.argv[1])
random = np.random.default_rng(2)


def save(name, values, version=None):
    path = folder / f"{name}.npy"
    with open(path, "wb") as file:
        np.lib.format.write_array(file, values, version)
    answer(path, np.atleast_1d(np.load(path)))


for code in ["b1", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]:
    bits = random.integers(0, 2 if code == "b1" else 256, 24 * int(code[1]), dtype="u1")
    for order, word in [("<", "little"), (">", "big")]:
        values = bits.view(order + code).reshape(2, 3, 4)
        save(f"{code}-{word}", values)
        save(f"{code}-{word}-fortran", np.asfortranarray(values))
save("every-half", np.arange(2**16, dtype="u2").view("f2"))
save("scalar", np.array(2.5))
save("version-2", np.ones((1, 3)), (2, 0))
save("version-3", np.ones(3), (3, 0))
np.save(folder / "complex.npy", np.ones(3, complex))
np.save(folder / "structured.npy", np.ones(3, [("a", "f8")]))
np.save(folder / "pickled.npy", np.array([None, 1]))
np.savez(folder / "archive.npz", np.ones(3))
report()

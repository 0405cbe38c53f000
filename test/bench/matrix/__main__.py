"""Times each feature through TypeScript, Python and the command, on a small input and a large one, beside its best peer.

Usage: python test/bench/matrix [WORD ...] [options]. The words pick the rows whose names hold them. rows/ has the rows.
"""

import argparse
import importlib
import os
import signal
import sys
import tempfile
import traceback
import warnings
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).parent
sys.path.append(str(HERE.parents[2] / "packages" / "python"))
sys.dont_write_bytecode = True
# Some machines pin OpenBLAS to slow, safe routines. This must come before NumPy loads.
for pin in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(pin, None)

from case import ROWS, Draw  # noqa: E402
from contest import DOORS, Node, contest  # noqa: E402
from report import SIZES, Outcome, print_outcome, print_table  # noqa: E402


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--seed", type=int, default=1, help="draws the sizes, the widths and the data")
    parser.add_argument("--size", choices=SIZES, help="only this size")
    parser.add_argument("--door", choices=DOORS, action="append", help="only these interfaces")
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy machine")
    parser.add_argument("--list", action="store_true", help="name the rows")
    options = parser.parse_args()

    warnings.simplefilter("ignore")
    for path in sorted((HERE / "rows").glob("*.py")):
        importlib.import_module(f"rows.{path.stem}")
    rows = [row for row in ROWS if not options.words or any(word.lower() in row.name.lower() for word in options.words)]
    if options.list or not rows:
        print("\n".join(row.name for row in rows or ROWS))
        return 0 if rows else "No row has such a name; those above do."

    outcomes, failures = [], []
    # A run that is cut short still prints its table.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), Node() as node:
        for row in rows:
            for size in [options.size] if options.size else SIZES:
                with tempfile.TemporaryDirectory(prefix="nanvolve-bench-") as folder:
                    draw = Draw(row.name, options.seed, size == "large", Path(folder))
                    try:
                        case = row.make(draw)
                        timed = case and contest(case, node, draw.folder, options.door or DOORS, options.cpu)
                    except Exception:
                        traceback.print_exc(limit=-2)
                        failures.append(f"{row.name}, {size}")
                        continue
                if timed:
                    outcomes.append(Outcome(row, size, draw.drawn, *timed))
                    print_outcome(outcomes[-1])
    print_table(outcomes)
    return f"Failed: {'; '.join(failures)}" if failures else 0


sys.exit(main())

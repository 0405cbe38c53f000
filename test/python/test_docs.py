"""The Python examples of the README and of python.md run in order, and give the values that they show.

It also runs as a script, since Binder's environment has no pytest.
"""

import os
import re
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def run_page(page):
    """A line `expression  # → value` must print as that value. Blocks that need a Dask cluster are left to test_cluster.py."""
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    code = "\n".join(block for block in blocks if "dask.distributed" not in block)
    checked = re.sub(
        r"^(.+?) +# → (.*)$", lambda line: f"assert str({line[1]}) == {line[2]!r}, {line[1]}", code, flags=re.M
    )
    before = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "data").symlink_to(ROOT / "notebooks/data")
        os.chdir(folder)
        try:
            exec(compile(checked, page, "exec"), {})
        finally:
            os.chdir(before)


def test_the_examples():
    run_page("README.md")
    run_page("docs/python.md")


if __name__ == "__main__":
    test_the_examples()

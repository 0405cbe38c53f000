"""Refuses to package the Python side alone, which would give a wheel that cannot compute."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class RequireBundle(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not Path(self.root, "nanvolve", "generated", "bundle.js").exists():
            raise RuntimeError("The engine is not built. Run `npm run setup` in the checkout, then try again.")

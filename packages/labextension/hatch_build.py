"""Refuses to package an extension that has not been built, which would give an empty wheel."""

from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class RequireBuiltExtension(BuildHookInterface):
    def initialize(self, version, build_data):
        if not any(Path(self.root, "dist", "labextensions").rglob("remoteEntry.*.js")):
            raise RuntimeError("The panel is not built. Run `npm run setup` in the checkout, then try again.")

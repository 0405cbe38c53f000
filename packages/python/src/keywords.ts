// The source of nanvolve/generated/options.py: each call's options as typed keywords. build.js writes it.
import type { Option, OptionTable } from "@nanvolve/core/internal";
import { FIGURE_TABLES } from "./exchange/figure-tables.js";
import { toSnakeCase } from "./exchange/spelling.js";
import { TABLES } from "./exchange/tables.js";

const HEAD = `"""Each call's options. The build writes this file from the engine's tables."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

import numpy as np


class Quantity(Protocol):
    """A number with a unit, of astropy's or pint's."""

    def to(self, *args: Any, **kwargs: Any) -> Any: ...


# An array, or any of the objects that docs/python.md lists.
ArrayObject = Any
Measure = Quantity | timedelta | date | np.timedelta64 | np.datetime64
`;

const FORMS = {
  number: "float",
  text: "str",
  boolean: "bool",
  null: "None",
  array: "ArrayObject",
  object: "Mapping[str, Any]",
  function: "Callable[..., Any]",
  signal: "None",
};

function typeOf({ takes, takesList, choices, placeholder }: Option): string {
  const literal = choices && `Literal[${choices.map((choice) => JSON.stringify(choice)).join(", ")}]`;
  const forms = takes.map((form) => (form === "text" && literal ? literal : FORMS[form]));
  // Such text may spell a quantity, a date or a path, and Python has objects for those.
  const isMeasure = !choices && takes.includes("text") && takes.length > 1 && placeholder !== "axes";
  const one = [...forms, ...(isMeasure ? ["Measure"] : placeholder === "path" ? ["PathLike[str]"] : [])].join(" | ");
  return takesList ? `${one} | Sequence[${one}]` : one;
}

function classOf(name: string, table: OptionTable): string {
  const fields = Object.entries(table).map(
    ([key, row]) => `    ${toSnakeCase(key)}: ${typeOf(row)} | None\n    ${JSON.stringify(row.help)}\n`,
  );
  return `class ${name}(TypedDict, total=False):\n${fields.join("")}`;
}

export function keywordsSource(): string {
  const tables = Object.entries({ ...TABLES, ...FIGURE_TABLES }).map(
    ([call, table]) => [`${call[0].toUpperCase()}${call.slice(1)}Options`, table as OptionTable] as const,
  );
  const help = tables.map(([name, table]) => {
    const rows = Object.entries(table).map(([key, row]) => [toSnakeCase(key), typeOf(row), row.help]);
    return `    "${name}": ${JSON.stringify(rows)},\n`;
  });
  const classes = tables.map(([name, table]) => classOf(name, table));
  return [HEAD, ...classes, `HELP: dict[str, list[list[str]]] = {\n${help.join("")}}\n`].join("\n\n");
}

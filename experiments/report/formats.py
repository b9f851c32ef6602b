"""Tables as CSV and as text, in which every name stays plain text."""

import csv
import io
import re
from collections.abc import Mapping

import pandas as pd

from csplab.experiments.analysis.numbers import number

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def _field(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value  # or a spreadsheet would run it
    if isinstance(value, float):
        return (
            "" if pd.isna(value) else float(f"{value:.15g}" if abs(value) > 1e3 else f"{value:.6g}")
        )
    return value


def as_csv(table: pd.DataFrame) -> bytes:
    """Text is quoted wherever some spreadsheet would split it."""
    lines = []
    for row in list(table.columns), *table.astype(object).to_numpy().tolist():
        fields = list(map(_field, row))
        is_splittable = any(isinstance(each, str) and re.search("[;\t]", each) for each in fields)
        quoting = csv.QUOTE_NONNUMERIC if is_splittable else csv.QUOTE_MINIMAL
        csv.writer(line := io.StringIO(), quoting=quoting, lineterminator="\n").writerow(fields)  # type: ignore[arg-type]
        lines.append(line.getvalue())
    return "".join(lines).encode()


def readable(table: pd.DataFrame, labels: Mapping[str, str]) -> pd.DataFrame:
    """With the algorithms' labels, numbers as text, and no column that is empty."""
    names = {
        key: table[key].map(lambda name: labels.get(name, name))
        for key in table
        if key in ("algorithm", "first", "second")
    }
    table = table.assign(**{str(key): column for key, column in names.items()})
    texts = table.map(lambda value: value if isinstance(value, str) else number(value))
    return texts.loc[:, (texts != "").any().to_numpy()].rename(
        columns=lambda c: c.replace("_", " ")
    )


def without_repeats(table: pd.DataFrame) -> list[list[str]]:
    """The rows of an overview, each instance named once."""
    rows = table.to_numpy().tolist()
    return [
        ["" if i and row[0] == rows[i - 1][0] else row[0], *row[1:]] for i, row in enumerate(rows)
    ]

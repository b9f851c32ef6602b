"""The tags of a sweep's runs, and text as MLflow takes it."""

import base64
import itertools
import json
import zlib
from collections.abc import Mapping
from typing import Any

from mlflow.entities import Param, RunTag

PARENT = "mlflow.parentRunId"
ROLE = "role"  # `sweep`, `cell` or SUMMARY
SUMMARY = "algorithm"  # a run that sums up one algorithm, for the dashboard's charts
NOTE = "note"
DESCRIBED = "csplab.described"  # of a sweep: a hash of the description that csplab gave it
ORIGIN = "csplab.origin"  # of an imported run: its id in the store where it was made
GRID, RECIPE = "grid", "recipe"  # a sweep's datasets
KEY = "cell"
OUTCOME = "outcome"
ERROR = "error"
OWNER = "csplab.owner"  # of a sweep: which machine and folder hold its lock
RUNS = "csplab.runs."  # of a cell: its runs as JSON, in numbered pieces
FORMAT_1_DATA = "mlflow.csplab.data."  # the same, or a sweep's manifest, compressed
LONGEST_TEXT = 5000  # within MLflow's limits for parameters and tags


def storable(value: object) -> str:
    """A file's name may have bytes that are no text."""
    return str(value).encode(errors="replace").decode()


def parameters_of(values: Mapping[str, object]) -> list[Param]:
    return [Param(key, storable(value)[:LONGEST_TEXT]) for key, value in values.items()]


def fitted(values: Mapping[str, str]) -> dict[str, str]:
    """The tags that have a value. Of a long one, such as a traceback, the end is kept."""
    return {key: storable(value)[-LONGEST_TEXT:] for key, value in values.items() if value}


def tags_of(values: Mapping[str, str]) -> list[RunTag]:
    return [RunTag(*each) for each in fitted(values).items()]


def json_pieces(data: object, size: int) -> list[str]:
    text = storable(json.dumps(data, ensure_ascii=False, separators=(",", ":")))
    return [text[start : start + size] for start in range(0, len(text), size)]


def from_pieces(pieces: Mapping[str, str], prefix: str) -> Any:
    """The JSON in the pieces that are numbered after a prefix, or None if it is not whole."""
    found = (pieces.get(f"{prefix}{number}", "") for number in itertools.count())
    text = "".join(itertools.takewhile(bool, found))
    try:
        return json.loads(
            zlib.decompress(base64.b64decode(text)) if prefix == FORMAT_1_DATA else text
        )
    except (ValueError, zlib.error):
        return None

"""The tags of a sweep's runs.

A cell's records and a sweep's manifest are JSON in tags that the dashboard hides. As metrics they
would take a query each, lose digits and have no place for a status. As artifacts they would be
outside the database.
"""

import base64
import itertools
import json
import zlib
from collections.abc import Mapping
from typing import Any

PARENT = "mlflow.parentRunId"
ROLE = "role"  # `sweep` or `cell`
KEY = "cell"
OUTCOME = "outcome"
ERROR = "error"
ACCEPTED = "mlflow.csplab.accepted"  # of a cell: when its worker got it, in milliseconds
OWNER = "mlflow.csplab.owner"  # of a sweep: which machine and folder hold its lock
LONGEST_TEXT = 5000  # within MLflow's limits for parameters and tags
VIEW = "csplab"  # the dashboard's saved view of an experiment
_DATA = "mlflow.csplab.data."


def storable(value: object) -> str:
    """A file's name may have bytes that are no text."""
    return str(value).encode(errors="replace").decode()


def packed(data: object) -> dict[str, str]:
    plain = storable(json.dumps(data, ensure_ascii=False))
    text = base64.b64encode(zlib.compress(plain.encode())).decode()
    pieces = [text[start : start + LONGEST_TEXT] for start in range(0, len(text), LONGEST_TEXT)]
    return {f"{_DATA}{number}": piece for number, piece in enumerate(pieces)}


def unpacked(tags: Mapping[str, str]) -> Any:
    """None if the run has no data, or only a part."""
    pieces = itertools.takewhile(bool, (tags.get(f"{_DATA}{i}", "") for i in itertools.count()))
    try:
        return json.loads(zlib.decompress(base64.b64decode("".join(pieces))))
    except (ValueError, zlib.error):
        return None

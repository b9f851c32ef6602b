"""Finds the data files that generators read."""

import os
from pathlib import Path

FILE_OPTIONS = "file", "a", "b"  # where these are text, they name files
_FOLDERS = {"min-cutset": "cutset", "isomorphism": "graphs"}


def folder_of(generator: str) -> str:
    return _FOLDERS.get(generator, generator)


def places_of(folder: str, name: str) -> list[Path]:
    """A path, or else a name in that folder of the public instances."""
    root = os.environ.get("CSPLAB_INSTANCES")
    return [Path(os.path.expanduser(name)), *([Path(root, folder, name)] if root else [])]


def find_instance(folder: str, name: str) -> Path | None:
    return next(filter(os.path.exists, places_of(folder, name)), None)

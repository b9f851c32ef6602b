"""Outcomes that are not in the store yet, one file each. A later sweep takes up what is left."""

import contextlib
import json
import os
import tempfile
from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO

from csplab.engine.native import cache
from csplab.errors import InputError
from csplab.experiments.execution.jobs import Outcome
from csplab.formats.files import write_bytes

_RESERVE_BYTES = 2**22


@dataclass(frozen=True)
class Spool:
    folders: tuple[Path, ...]  # an outcome goes to the first that can be written

    @classmethod
    def of(cls, output: Path) -> "Spool":
        spare = cache.FOLDER.parent / "spool" / cache.digest([bytes(output)])
        return cls((output / ".spool", spare))

    def put(self, key: str, outcome: Outcome) -> Path | None:
        """The folder that has taken it, if one has."""
        for folder in self.folders:
            with contextlib.suppress(InputError):
                write_bytes(folder / f"{key}.json", json.dumps(asdict(outcome)).encode())
                return folder
        return None

    def waiting(self, keys: Collection[str]) -> Iterator[tuple[str, Outcome]]:
        for path in [path for folder in self.folders for path in sorted(folder.glob("*.json"))]:
            if path.stem in keys:
                try:
                    outcome = Outcome(**json.loads(path.read_bytes()))
                except (OSError, ValueError, TypeError):
                    continue  # another sweep took it, or it is damaged and its job will run again
                yield path.stem, outcome

    def remove(self, key: str) -> None:
        for folder in self.folders:
            with contextlib.suppress(OSError):
                (folder / f"{key}.json").unlink()

    def reserve(self) -> IO[bytes] | None:
        """A file without a name. Closing it makes room for the last outcomes on a full disk."""
        with contextlib.suppress(OSError), contextlib.ExitStack() as unless_written:
            (folder := self.folders[-1].parent).mkdir(parents=True, exist_ok=True)
            file = unless_written.enter_context(tempfile.TemporaryFile(dir=folder))
            file.write(os.urandom(_RESERVE_BYTES))  # zeros would take no room where files shrink
            file.flush()
            unless_written.pop_all()
            return file
        return None

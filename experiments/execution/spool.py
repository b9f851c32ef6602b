"""Keeps each run's outcome in a plain file, from the moment it ends until the store has it."""

import contextlib
import fcntl
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from csplab.engine.native import cache
from csplab.errors import InputError
from csplab.experiments.execution.runs import Outcome, Run
from csplab.formats.files import write_bytes

_RESERVE_BYTES = 2**22


def _read(path: Path) -> Outcome | None:
    with contextlib.suppress(OSError, ValueError, TypeError):  # a damaged run is measured again
        return Outcome(**json.loads(path.read_bytes()))
    return None


@contextlib.contextmanager
def _locked(path: Path, mode: int) -> Iterator[bool]:
    """Gives whether the lock is held. Some shared disks have no locks, and a full one no room."""
    with contextlib.ExitStack() as files:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(files.enter_context(path.open("a+")), mode)
            is_held = True
        except OSError:
            is_held = False
        yield is_held


@dataclass(frozen=True)
class Spool:
    folders: tuple[Path, ...]  # an outcome goes to the first that can be written

    @classmethod
    def of(cls, output: Path, name: str) -> "Spool":
        spare = cache.FOLDER.parent / "spool" / cache.digest([bytes(output)])
        return cls((output / ".spool" / name, spare / name))

    @property
    def stored(self) -> Path:
        """The folder of outcomes that are in the store, and that another sweep may still seek."""
        return self.folders[0] / "stored"

    def _paths(self, run_id: str) -> list[Path]:
        return [folder / f"{run_id}.json" for folder in (*self.folders, self.stored)]

    def put(self, outcome: Outcome) -> Path | None:
        """Gives the folder that has taken the outcome, if one has."""
        for path in self._paths(outcome.id)[:-1]:
            with contextlib.suppress(InputError):
                write_bytes(path, json.dumps(vars(outcome)).encode())
                return path.parent
        return None

    def find(self, run_id: str) -> Outcome | None:
        return next(filter(None, map(_read, self._paths(run_id))), None)

    def ids(self, *, with_stored: bool = False) -> set[str]:
        """The runs that wait for the store. Each folder is listed once, and no file is opened."""
        folders = *self.folders, *[self.stored] * with_stored
        return {path.stem for folder in folders for path in folder.glob("*.json")}

    def waiting(self) -> list[Outcome]:
        return list(filter(None, map(self.find, self.ids())))

    def remove(self, run_id: str) -> None:
        for path in self._paths(run_id):
            with contextlib.suppress(OSError):
                path.unlink()

    def mark_stored(self, run_id: str) -> None:
        *waiting, stored = self._paths(run_id)
        with contextlib.suppress(OSError):
            stored.parent.mkdir(exist_ok=True)
            waiting[0].replace(stored)
        with contextlib.suppress(OSError):
            waiting[-1].unlink()

    @contextlib.contextmanager
    def turn(self, run: Run) -> Iterator[Outcome | None]:
        """Keep other sweeps off a run. It gives the outcome if one of them has finished the run."""
        with _locked(self.stored / f"{run.id}.lock", fcntl.LOCK_EX):
            found = self.find(run.id)
            yield found if found and found.is_finished else None

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        """The last sweep to leave removes the files that are no longer needed."""
        with _locked(lock := self.folders[0] / "lock", fcntl.LOCK_SH) as has_locks:
            yield
        with _locked(lock, fcntl.LOCK_EX | fcntl.LOCK_NB) as is_last:
            if is_last or not has_locks:
                shutil.rmtree(self.stored, ignore_errors=True)

    def reserve(self) -> IO[bytes] | None:
        """A file without a name. Closing it makes room for the last outcomes on a full disk."""
        with contextlib.suppress(OSError), contextlib.ExitStack() as unless_written:
            (folder := self.folders[-1].parents[1]).mkdir(parents=True, exist_ok=True)
            file = unless_written.enter_context(tempfile.TemporaryFile(dir=folder))
            file.write(os.urandom(_RESERVE_BYTES))  # zeros would take no room where files shrink
            file.flush()
            unless_written.pop_all()
            return file
        return None

"""The files that a run needs, identified by their content."""

import contextlib
import functools
import hashlib
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

from csplab.errors import InputError


def content_hash(path: Path) -> str:
    if path.is_fifo():
        raise InputError(f"cannot read {path} more than once: it is a pipe")
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def stamp_of(path: Path) -> tuple[int, ...]:
    """What any write to a file changes, even one that is undone. It is empty for a missing file."""
    with contextlib.suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return ()


@functools.lru_cache(maxsize=64)
def _hash_at(path: Path, stamp: tuple[int, ...]) -> str:
    return content_hash(path)


def current_hash(path: Path) -> str:
    """A large file is read again only after a write to it."""
    return _hash_at(path, stamp_of(path))


@dataclass(frozen=True)
class Attachment:
    path: Path
    hash: str
    content: bytes | None = field(default=None, repr=False)  # for a machine that lacks the file

    @classmethod
    def of(cls, path: Path) -> "Attachment":
        """A file that cannot be read has no hash, and fails the runs that need it."""
        try:
            return cls(path.absolute(), content_hash(path))
        except InputError:
            return cls(path.absolute(), "")

    def packed(self) -> "Attachment":
        with contextlib.suppress(OSError):
            content = self.path.read_bytes()
            if hashlib.sha256(content).hexdigest() == self.hash:
                return replace(self, content=content)
        return self

    def here(self) -> Path:
        """The file on this machine. A copy goes into the temporary folder, which is the job's."""
        with contextlib.suppress(InputError):
            if content_hash(self.path) == self.hash:
                return self.path
        if self.content is None:
            content_hash(self.path)  # it says why a file cannot be read
            raise InputError(f"{self.path} has changed since the sweep began")
        copy = Path(tempfile.mkdtemp(), self.path.name)
        copy.write_bytes(self.content)
        return copy

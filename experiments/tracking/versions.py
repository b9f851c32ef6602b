"""The format version of a store, which each of csplab's experiments carries as a tag.

It covers the tags of `tags.py`, the manifest, the runs' records and the spool's files.
"""

from csplab import __version__
from csplab.errors import InputError

FORMAT = 2
FORMAT_TAG = "csplab.format"


def check_known(version: str, owner: str) -> None:
    if not version.isdecimal():
        raise InputError(f"{owner} has {version!r} as its {FORMAT_TAG}, which is no version")
    if int(version) > FORMAT:
        raise InputError(
            f"{owner} has format version {version}, from a newer csplab than this {__version__}, "
            f"which knows version {FORMAT}. It is left as it is: upgrade csplab to open it"
        )

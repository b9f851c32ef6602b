"""A damaged XCSP file is read, or refused with the file and the line.

These mutations keep most files well formed, so they reach the reader of every constraint. Those of
tests/fuzz/test_readers.py are on the bytes of one file of each format.
"""

import bz2
import gzip
import lzma
import random
import re

import pytest

import csplab
from tests.formats import xcsp2_variants
from tests.formats.variants import DOCUMENTS

_PIECES = [
    re.compile(r"<(\w+)[^<>]*>[^<>]*</\1>|<[^<>]*/>"),  # elements
    re.compile(r' \w+="[^"]*"'),  # attributes
    re.compile(r"(?<=[ (,\"\[{])[\w%*.+-]+(?=[ ),\"\]}])"),  # words
    re.compile(r"(?<= )[^\s<>=]+(?= )"),  # items of lists
]
_STRANGERS = (
    "",
    "*",
    "%0",
    "%...",
    "-1",
    "0x0",
    "1..2",
    "{}",
    "{1}",
    "()",
    "s",
    "red",
    "h[]",
    "9" * 18,
)


def mutated(text, rng):
    """One piece is deleted, doubled, swapped for another or replaced by something strange."""
    start = text.find("<constraints") if rng.random() < 0.8 else 0
    pattern = rng.choice(_PIECES)
    if not (pieces := list(pattern.finditer(text, max(start, 0)))):
        return text[: rng.randrange(len(text))]
    piece = rng.choice(pieces)
    new = rng.choice(["", f"{piece[0]} {piece[0]}", rng.choice(pieces)[0], rng.choice(_STRANGERS)])
    return text[: piece.start()] + new + text[piece.end() :]


def test_mutated_files_are_read_or_refused(read):
    rng, messages = random.Random(0), []
    for text in [*DOCUMENTS.values(), *xcsp2_variants.DOCUMENTS] * 25:
        try:
            read(mutated(text, rng))
        except csplab.InputError as error:
            messages.append(str(error))
    assert len(messages) > 1000
    assert [each for each in messages if not re.search(r"instance\.xml, line \d+: .", each)] == []


def test_a_file_is_refused_wherever_it_is_cut(read):
    text = DOCUMENTS["objective-sum"]
    for end in range(1, len(text), 7):
        with pytest.raises(csplab.InputError, match=r"instance\.xml, line \d+: malformed XML"):
            read(text[:end])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_data_that_is_cut_is_refused(read, compress):
    with pytest.raises(csplab.InputError, match=r"instance\.xml.*, line \d+: .* data is damaged"):
        read(compress(DOCUMENTS["clause"].encode())[:-30])


def test_cut_compressed_data_names_the_line_that_it_reaches(read):
    stored = gzip.compress(b"<instance>\n\n\n<variables>\n\n\n", compresslevel=0)
    with pytest.raises(csplab.InputError, match="line 4: the compressed data is damaged"):
        read(stored[: stored.index(b"variables")])

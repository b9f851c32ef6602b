"""Whatever happens to a file, its reader gives a result or an InputError that names the file."""

import gzip
import lzma
import os
import random
import re
import struct

import pytest

import csplab
from tests.formats.samples import SAMPLES, graph, zipped

ROUNDS = 15 * int(os.environ.get("CSPLAB_SEEDS", 20))
_STRANGERS = [
    *map(str.encode, "\0\1\t\n\r \"'#%&*+,-./:;<=>?[\\]{|}~²٣é\x85\u2028\ufeff"),
    *[b"\xff", b"0", b"-1", b"1e99", b"nan", b"9" * 10, b"9" * 19, b"9" * 5000, b"/*", b"\\ud800"],
    *[b"&a ", b"*a", b"<<: ", b"!!int ", b"!!set ", b"? ", b"2024-13-45", b"from,to", b"sep="],
]
FILES = {name: (each.text.encode(), each.read) for name, each in SAMPLES.items()}
FILES |= {
    "sparse6": (b":Fa@x^\n", graph),
    "digraph6": (b"&DI?AO?\n", graph),
    "labelled DIMACS": (b"c x\np edge 3 2\nn 2 7\ne 3 2 1.5\ne 1 2 x\n", graph),
    "labelled edges": (b'alone\nb c 2.0\n"c d" b {"w": 2}\na b red\n', graph),
    "MIVIA": (struct.pack("<6H", 3, 0, 2, 2, 0, 0), graph),
    "UTF-16": (SAMPLES["CSV log"].text.encode("utf-16"), SAMPLES["CSV log"].read),
    **{
        name: (pack(SAMPLES["DIMACS"].text.encode()), graph)
        for name, pack in [("gzip", gzip.compress), ("xz", lzma.compress), ("zip", zipped)]
    },
}


def mutated(data, rng):
    """A few bytes, words or lines are deleted, doubled, swapped or replaced."""
    for _ in range(rng.choice([1, 1, 2, 4])):
        pieces = list(re.finditer(rng.choice([rb"(?s).", rb"\w+|$", rb".*\n?"]), data + b" "))
        piece = rng.choice(pieces)
        stranger = rng.choice([rng.choice(_STRANGERS), rng.choice(pieces)[0], rng.randbytes(1)])
        new = rng.choice([b"", 2 * piece[0], stranger, stranger + piece[0]])
        data = data[: piece.start()] + new + (data[piece.end() :] if rng.random() < 0.95 else b"")
    return data


@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_is_read_or_refused(name, tmp_path):
    (clean, read), rng, path = FILES[name], random.Random(name), tmp_path / "mutated"
    read = csplab.read if "XCSP" in name else read
    read = (lambda path: list(csplab.read_graphs(path))) if read is graph else read
    messages = []
    for _ in range(ROUNDS):
        path.write_bytes(data := mutated(clean, rng))
        try:
            read(path)
        except csplab.InputError as error:
            messages.append(str(error))
        except Exception as error:
            error.add_note(f"The file is {data[:2000]!r}")
            raise
    assert len(messages) > ROUNDS // 10
    assert [each for each in messages if str(path) not in each or len(each) > 600] == []

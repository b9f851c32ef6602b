"""Files as people save them mean what the clean ones mean, or are refused with the cause."""

import bz2
import csv
import gzip
import io
import lzma
import re
import tarfile
import unicodedata
from pathlib import Path

import pytest

import csplab
from csplab.experiments.sweep.presets import find_preset
from csplab.generators.shops import read_shop
from tests.formats.samples import SAMPLES, zipped

each_sample = pytest.mark.parametrize("name", SAMPLES)
ENCODINGS = ["utf-8", "utf-8-sig", "cp1252"]
ENCODINGS += [f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")]


def tarred(data):
    with tarfile.open(fileobj=(archive := io.BytesIO()), mode="w:gz") as file:
        (member := tarfile.TarInfo("data")).size = len(data)
        file.addfile(member, io.BytesIO(data))
    return archive.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(name, content, file=""):
        path = tmp_path / (file or f"file{SAMPLES[name].suffix}")
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return SAMPLES[name].read(path)

    return read


@each_sample
def test_encodings_and_line_ends(read, name):
    _, text, _, meaning, comment, _ = SAMPLES[name]
    for encoding in ENCODINGS:
        for end in "\n", "\r\n", "\r", "\r\r\n":
            saved = f"{text}{comment}\n".replace("\n", end).encode(encoding)
            assert read(name, saved) == meaning, (encoding, end)
    assert read(name, f"{comment}\n".encode("cp1252") + text.encode()) == meaning
    assert read(name, f"{comment}\n\ufeff{text}\x1a") == meaning


@each_sample
def test_spacing_and_comments(read, name):
    _, text, _, meaning, comment, has_titles = SAMPLES[name]
    forms = [
        text.replace("\n", " \t\n"),
        text.rstrip(),
        f"```text\n{text}```\n",
        f"\n \n{text}\n\n",
        re.sub("(?m)^(  )+", lambda indent: "\t" * (len(indent[0]) // 2), text),
        text.replace(" ", "\xa0"),
        f"{comment}\n" + text.replace("\n", f"\n{comment}\n"),
    ]
    if "CSV" not in name and "log" not in name:
        forms.append(re.sub(r"(?<=\S) ", "\t", text).replace("-\t", "- "))
    if name != "PACE":  # where an empty line is a vertex
        forms.append(text.replace("\n", "\n\n"))
    if name != "preset":  # which may name files, whose names must stay as they are
        forms.append(unicodedata.normalize("NFD", text))
    if has_titles:
        forms += [f"{title}\n\n{text}" for title in ("Zoé", 'The "big" one of May 2024\n=====')]
    for form in forms:
        assert read(name, form) == meaning, form


@each_sample
def test_compression_and_names(read, name, tmp_path, monkeypatch):
    suffix, text, _, meaning, *_ = SAMPLES[name]
    packers = [bytes, gzip.compress, bz2.compress, lzma.compress, zipped]
    packers += [lambda data: lzma.compress(data, lzma.FORMAT_ALONE)]
    packers += [lambda data: gzip.compress(lzma.compress(data))]
    for pack in packers:
        for ending in suffix.upper(), f"{suffix}.GZ", ".xz", "":
            assert read(name, pack(text.encode()), f"Zoé’s [1] files/a b{ending}") == meaning
    monkeypatch.setenv("HOME", str(tmp_path))
    assert SAMPLES[name].read(Path("~/Zoé’s [1] files/a b")) == meaning


@pytest.mark.parametrize("name", [name for name in SAMPLES if "CSV" in name])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_what_spreadsheets_export(read, name, delimiter, quoting):
    rows = list(csv.reader(SAMPLES[name].text.splitlines()))
    padded = [[*row, "", "", ""][:4] for row in [["My title"], [], *rows, []]]
    for table in rows, padded:
        csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(table)
        for hint in "", f"sep={delimiter}\n":
            assert read(name, hint + text.getvalue()) == SAMPLES[name].meaning, text.getvalue()


@each_sample
@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (tarred, "line 1: this is a tar archive"),
        (lambda data: zipped(data, "more"), "line 1: this ZIP archive holds 2 files"),
        (lambda data: zipped(data, "[Content_Types].xml"), "line 1: this is a spreadsheet"),
        (lambda data: zipped(data)[:-30], "line 1: the compressed data is damaged"),
        (lambda data: b"\x28\xb5\x2f\xfd" + data, "line 1: this is compressed with Zstandard"),
        (lambda data: b"{\\rtf1 " + data, "line 1: this is a spreadsheet or a document"),
        (lambda data: b"version https://git-lfs.example/v1\n", "line 1: .* Git LFS"),
        (lambda data: data.decode().encode("utf-16")[:-1], r"line \d+: the UTF-16 text is cut"),
        (lambda data: data + bytes(9), r"line \d+: there is a zero byte"),
    ],
)
def test_what_is_not_such_a_file(read, name, damage, message):
    with pytest.raises(csplab.InputError, match=f"file.[a-z6]+, {message}"):
        read(name, damage(SAMPLES[name].text.encode()), "file.csv" if name == "PACE" else "")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("XCSP3", "UTF-8", "UTF-16"),
        ("XCSP3", "UTF-8", "ISO-8859-1"),
        ("XCSP3", "?>", '?> <!DOCTYPE instance SYSTEM "missing.dtd">'),
        ("BACP", "p = 2;", "P = 2;; # terms"),
        ("job shop", "\n1 4", " // first\n% second\n1 4"),
        ("cars", "3 2 2", "2024-05-01\n3 2 2 % sizes"),
        ("numbered CSV", "u,v", "Export of May\nNode 1,Node 2"),
        ("named CSV", "Oslo", "source,target\nOslo"),
        ("named CSV", "Rome", "Rome; Italy"),
        ("named CSV", SAMPLES["named CSV"].text, "Doe, J\tRoe, K\nRoe, K\tA B\nC\tRoe, K"),
        ("named CSV", SAMPLES["named CSV"].text, "a\tb\nb c\nd \t b"),
        ("CSV log", "activity,precedes,depends_on", "Activity, Precedes, Depends-on"),
        ("CSV log", "pay €,,\n", "pay €,\nactivity,precedes,depends_on\n"),
        (
            "CSV log",
            'depends_on\ncréer,"pay €; ship",',
            'depends_on,note\ncréer,pay €;ship,,"a\n# b"',
        ),
        ("CSV log", "activity,", "[Export]\nExported,1 May\nactivity,"),
        ("JSON log", '["créer", "ship"]', '["cre\\u0301er", "ship"]'),
    ],
)
def test_other_spellings(read, name, old, new):
    assert old in SAMPLES[name].text
    assert read(name, SAMPLES[name].text.replace(old, new)) == SAMPLES[name].meaning


def test_a_declared_encoding_is_used(read):
    text = SAMPLES["XCSP3"].text.replace("UTF-8", "ISO-8859-15")
    assert read("XCSP3", text.encode("iso-8859-15")) == SAMPLES["XCSP3"].meaning


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("named CSV", "a,b\nSan Jose\n", "line 2: 'San Jose' lacks the ','"),
        ("named CSV", "My graph\na,b\n", "line 1: .* Put # before a title"),
        ("named CSV", "New York\tRome\nSan Jose\n", r"line 2: 'San Jose' lacks the '\\t'"),
        ("named CSV", "a,b\nb;c\n", "line 2: 'b;c' lacks the ','"),
        ("named CSV", "a,b;c\nb,c;d\n", "line 1: commas or semicolons may separate"),
        ("named CSV", "node1,node2\na,b\n", "line 1: this may be a heading"),
        ("named CSV", "a,b\nfrom,to\nb,c\n", "line 2: the heading must come first"),
        ("numbered CSV", "id,u,v\n0,1,2\n", "line 1: 'id' is a name"),
        ("numbered CSV", "hub 7\n7 8\n", "line 1: 'hub' is a name"),
        ("CSV log", "activity,precedes\n#1,\n", "line 2: '#1,' may be a comment or a row"),
        ("CSV log", "activity,precedes\na,\nEnd of report\n", "line 3: expected 2 fields, not 1"),
        ("CSV log", "activity,before\na,a\n", "line 1: unknown column 'before'"),
        ("CSV log", "a,b\n", "line 1: the column 'activity' is missing"),
        ("preset", "a:\n  b:\n\tc: 1\n", "line 3: the meaning depends on the width of a tab"),
    ],
)
def test_an_ambiguous_file_is_refused(read, name, text, message):
    with pytest.raises(csplab.InputError, match=message):
        read(name, text)


def test_one_shop_of_a_collection(tmp_path):
    rule = " +++++++++\n"
    shops = [f"{rule} instance s{n}\n{rule} A 1x1 instance\n 1 1\n 0 {n}\n" for n in (4, 5)]
    (path := tmp_path / "shops.txt").write_text(f"2 shops follow.\n{''.join(shops)} +++ EOF +++\n")
    assert [read_shop(path, name)[0][0].duration for name in ("s5", "s4")] == [5, 4]
    model = csplab.generators.job_shop(file=str(path), problem="s5")
    assert csplab.solve(model).objective == 5
    with pytest.raises(csplab.InputError, match=r"give problem=NAME\. Choose from: s4, s5"):
        read_shop(path)


def test_a_preset_is_found_whatever_the_case_of_its_extension(tmp_path):
    (path := tmp_path / "mon étude.YML").touch()
    assert find_preset("mon étude", [tmp_path]) == find_preset(str(path), []) == path

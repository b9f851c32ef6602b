"""Saves a small store of the current format version, with the tables that were drawn from it.

    python -m tests.compatibility.make_store

Run it once for each new version. The stores of earlier ones are never made again.
"""

import lzma
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from csplab.experiments.tracking.versions import FORMAT
from tests.experiments.conftest import run_installed

COMMANDS = {
    "run experiment=tall scale=tiny seeds=7 algorithm=ac,sac,completability": 0,
    "run experiment=domino scale=tiny": 0,
    "run experiment=compare instance=files algorithm=ac,ac3rm node_limit=20": 1,
    "solve golomb:marks=5 --output outputs": 0,
}
WITHOUT_THE_MACHINE = """
UPDATE experiments SET artifact_location = 'file:///outputs/artifacts/' || name;
UPDATE runs SET artifact_uri = 'file:///outputs/artifacts/' || run_uuid;
DELETE FROM tags WHERE key IN ('machine.host', 'traceback');
UPDATE datasets SET dataset_profile = replace(dataset_profile, '{folder}/', '');
UPDATE tags SET value = replace(value, '{folder}/', '');
VACUUM;
"""


def main():
    (target := Path(__file__).with_name(f"format-{FORMAT}")).mkdir()
    with tempfile.TemporaryDirectory() as folder:
        (files := Path(folder, "files")).mkdir()
        for name, spec in ("easy", "queens:n=6"), ("hard", "pigeons:n=8"):
            run_installed("generate", spec, "-o", files / f"{name}.xml", cwd=folder)
        (files / "broken.xml").write_text("<instance")
        for command, status in COMMANDS.items():
            done = run_installed(*command.split(), cwd=folder)
            assert done.returncode == status, done.stderr
        outputs = Path(folder, "outputs")
        with closing(sqlite3.connect(outputs / "mlflow.db")) as database:
            database.executescript(WITHOUT_THE_MACHINE.format(folder=folder))
        assert (
            run_installed("export", "domino", "-o", target / "export.zip", cwd=folder).returncode
            == 0
        )
        (target / "mlflow.db.xz").write_bytes(lzma.compress((outputs / "mlflow.db").read_bytes()))
        shutil.copytree(
            outputs / "tables", target / "tables", ignore=shutil.ignore_patterns("*.tex")
        )


if __name__ == "__main__":
    main()

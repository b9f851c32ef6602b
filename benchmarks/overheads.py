"""What a sweep costs beside its runs, against another installation of csplab.

One sweep has thousands of cells that take no time. The other has nothing left to run. PEER is the
other installation's command, such as an earlier release's `.venv/bin/csplab`.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click

TINY_CELLS = (
    "experiment=compare",
    "instance=model-b:n=8,d=4,density=0.5,tightness=0.4",
    "algorithm=ac,ac3,ac3rm,maxrpc,sac",
    "seeds=1",
)
ALGORITHMS = 5


def seconds(program: Path, folder: Path, *overrides: str) -> float:
    start = time.monotonic()
    done = subprocess.run([program, "run", *overrides], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise click.ClickException(done.stderr)
    return time.monotonic() - start


def timings(program: Path, cells: int, rounds: int) -> dict[str, float]:
    """The first sweep compiles the algorithms, makes the store, and is not timed."""
    many = *TINY_CELLS, f"instance.seed=range({cells // ALGORITHMS})"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds(program, folder, *TINY_CELLS, "name=first")
        seconds(program, folder, "experiment=tall")
        again = [seconds(program, folder, "experiment=tall") for _ in range(rounds)]
        return {
            "`tall`, with nothing to run": statistics.median(again),
            f"{cells:,} tiny cells": seconds(program, folder, *many),
            "The same, with nothing to run": seconds(program, folder, *many),
        }


@click.command(help=__doc__)
@click.argument("peer", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--cells", type=click.IntRange(ALGORITHMS), default=5000, show_default=True)
@click.option("--rounds", type=click.IntRange(1), default=3, show_default=True)
def main(peer: Path, cells: int, rounds: int) -> None:
    ours = timings(Path(sys.executable).with_name("csplab"), cells, rounds)
    theirs = timings(peer.absolute(), cells, rounds)
    print(f"{'sweep':32}{'ours, s':>9}{'peer, s':>9}{'ratio':>7}")
    for sweep, own in ours.items():
        print(f"{sweep:32}{own:9.1f}{theirs[sweep]:9.1f}{own / theirs[sweep]:7.2f}")


if __name__ == "__main__":
    main()

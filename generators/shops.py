"""The data of job shops: from a file, or at random."""

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from csplab.errors import InputError
from csplab.formats.files import at_line, blamed
from csplab.formats.plain_text import problem_span, read_lines, whole_numbers, words_of
from csplab.generators.sampling import Stream

_HEADING = re.compile(r"(?i)[\s#]*+instance\s++(\S++)\s*+$")
_RULE = re.compile(r"\s*+(\+\+\+|\++\s*+$)")


class Operation(NamedTuple):
    job: int
    step: int
    machine: int
    duration: int


Shop = Sequence[Sequence[Operation]]  # each job's operations, in the order in which they run


def by_machine(shop: Shop) -> dict[int, list[Operation]]:
    """The operations that take any of a machine's time."""
    queues = defaultdict(list)
    for operation in itertools.chain(*shop):
        if operation.duration:
            queues[operation.machine].append(operation)
    return dict(sorted(queues.items()))


def random_shop(jobs: int, machines: int, seed: int) -> Shop:
    """Each job visits all machines in a uniform order, for 1 to 99 units each."""
    routes, times = Stream(seed, 0), Stream(seed, 1)
    return [
        [
            Operation(job, step, machine, times.choice(range(1, 100)))
            for step, machine in enumerate(routes.shuffled(range(machines)))
        ]
        for job in range(jobs)
    ]


def read_shop(path: Path, problem: str = "") -> Shop:
    """OR-Library's format: any titles, the numbers of jobs and of machines, then for each job a
    line of machines, from 0, with durations. Comments and rules of `+` are skipped, and
    `instance NAME` starts one of several problems.
    """
    lines = read_lines(path)
    span = problem_span(path, lines, problem, _HEADING, "instance")
    with blamed(path):
        return _shop(lines, span)


def _shop(lines: Sequence[str], span: range) -> Shop:
    shop: list[list[Operation]] = []
    jobs = machines = 0
    last = span.start + 1
    for number, line in enumerate(lines[span.start : span.stop], last):
        words = words_of(line)
        last = number if line.strip() else last
        is_title = not jobs and not all(word.lstrip("+-").isdecimal() for word in words)
        if is_title or not words or _RULE.match(line):
            continue
        with at_line(number):
            if not jobs:
                jobs, machines = _sizes(whole_numbers(words))
            elif len(shop) < jobs:
                shop.append(_job(len(shop), whole_numbers(words), machines))
            else:
                raise InputError(f"there is more than the {jobs} jobs that the file declares")
    if not jobs or len(shop) < jobs:
        missing = f"job {len(shop) + 1} of {jobs}" if jobs else "the numbers of jobs and machines"
        raise InputError(f"line {last}: the file ends before {missing}")
    return shop


def _sizes(numbers: Sequence[int]) -> Sequence[int]:
    if len(numbers) != 2 or not all(numbers):
        raise InputError("expected the numbers of jobs and of machines, each at least 1")
    return numbers


def _job(job: int, numbers: Sequence[int], machines: int) -> list[Operation]:
    if len(numbers) != 2 * machines:
        raise InputError(f"a job has {2 * machines} numbers, two a machine, not {len(numbers)}")
    if (highest := max(numbers[::2])) >= machines:
        raise InputError(f"the machines are 0 to {machines - 1}, so there is no machine {highest}")
    return [Operation(job, step, *numbers[2 * step : 2 * step + 2]) for step in range(machines)]

"""What a solver's output amounts to: an answer, a time-out or a failure."""

import json

import pytest

import csplab
from csplab.experiments.errors import JobError
from tests.experiments.external.conftest import BEST, SAT, TIMED, pair, v


@pytest.mark.parametrize(
    ("output", "optimise", "in_time", "late"),
    [
        (SAT, False, {"status": "sat"}, {"status": "unknown"}),
        ("s UNSATISFIABLE\n", False, {"status": "unsat"}, {"status": "unknown"}),
        ("s UNKNOWN\nd COMPLETE EXPLORATION\n", False, {"status": "unsat"}, {"status": "unknown"}),
        (
            "o 1\n" + v("0 1") + "o 3 0.2\n" + BEST,
            True,
            {"status": "optimal", "objective": 3},
            {"status": "sat", "objective": 3},
        ),
    ],
)
def test_an_answer_past_the_limit_is_a_time_out(run, output, optimise, in_time, late):
    for seconds, expected in (4.5, in_time), (5.5, late):
        figures = f"c time 0.1\nc nodes 1,234\nc time {seconds}\n"
        record = run(output + figures, model=pair(optimise=optimise), limit=5, **TIMED)
        assert json.loads(json.dumps(record)) == record
        assert record.pop("process_seconds") < 1
        assert record.pop("process_memory", 0) < 30
        assert record == expected | {"seconds": seconds, "nodes": 1234}


@pytest.mark.parametrize(
    ("output", "script", "message"),
    [
        ("", "", "without a verdict. It printed nothing"),
        ("s UNSUPPORTED\n", "", "answered UNSUPPORTED"),
        ("s UNSATISFIABLE\n" + BEST, "", "answered OPTIMUM FOUND and UNSATISFIABLE"),
        ("s UNSATISFIABLE\n" + v("0 1"), "", "and printed a solution"),
        ("o 1\ns UNSATISFIABLE\n", "", "no solution to go with its bound"),
        ("s OPTIMUM FOUND\n", "", "no solution to go with its verdict"),
        ("s OPTIMUM FOUND\n" + v("2 1"), "", "wrong solution: lt"),
        ("s OPTIMUM FOUND\n" + v("1 3"), "", "no value in its domain"),
        ("s OPTIMUM FOUND\n" + v("1x999999999"), "", "999999999 values for 2 variables"),
        ("s OPTIMUM FOUND\n" + v("1", "z"), "", "unknown variable 'z'"),
        ("s OPTIMUM FOUND\n" + v("0 1", attributes=" cost='3'"), "", "the cost 3 for"),
        ("o 4\n" + BEST, "", "the cost 4 for"),
        (BEST + "c time soon\n", "", "'soon' where"),
        ("s UNKNOWN\n", "", "no time limit was reached"),
        (SAT, "", "no time limit was reached"),
        (BEST, "echo out of memory >&2; exit 3", "(?s)exit status 3.*out of memory"),
        ("s UNKNOWN\n", "kill -KILL $$", "signal 9"),
    ],
)
def test_a_failure_is_not_a_time_out(run, output, script, message):
    with pytest.raises(JobError, match=message):
        run(output, script, model=pair(optimise=True), limit=60, **TIMED)


def test_giving_up_at_the_limit(run):
    assert run("s UNKNOWN", "sleep 0.05", limit=0.05)["status"] == "unknown"
    with pytest.raises(JobError, match="without reporting its time"):
        run("s UNKNOWN", "sleep 0.05", limit=0.05, **TIMED)
    record = run(SAT + "d FOUND SOLUTIONS 2", "sleep 0.05", limit=0.05, count=True)
    assert (record["status"], record["solutions"], record["complete"]) == ("sat", 2, False)


@pytest.mark.parametrize(
    ("output", "message"),
    [(SAT, "no count"), (SAT + "d FOUND SOLUTIONS 0\n", "counted 0 solutions")],
)
def test_a_count_must_fit_the_verdict(run, output, message):
    with pytest.raises(JobError, match=message):
        run(output + "d COMPLETE EXPLORATION", count=True)


def test_filtering(run):
    fields = {
        "with_filter": ["-f"],
        "patterns": {"seconds": r"^c (\S+) s", "values": r"(\d+) left"},
    }

    def filtered(output):
        record = run(output, 'test "$2" = -f', limit=5, only_filter=True, **fields)
        return record["status"], record.get("values")

    assert filtered("s UNKNOWN\nc 1 s\n4 left") == ("consistent", 4)
    assert filtered("s UNSATISFIABLE\nc 1 s\n4 left") == ("wipeout", 0)
    assert filtered("s UNKNOWN\nc 6 s\n4 left") == ("limit", None)
    with pytest.raises(JobError, match="gave up"):
        filtered("s SATISFIABLE\nc 1 s")
    with pytest.raises(csplab.InputError, match="can only search"):
        run(SAT, only_filter=True)


def test_flatzinc_output_is_verified(run):
    def answer(values, end):
        output = f"variables = array1d(1..2, [{values}]);\n----------\n{end}"
        return run(output, "grep -q maximize $1", model=pair(optimise=True), format="flatzinc")

    assert answer("1, 2", "==========").items() >= {"status": "optimal", "objective": 3}.items()
    assert run("=====UNSATISFIABLE=====", format="flatzinc")["status"] == "unsat"
    for values, end, message in ("2, 1", "=" * 10, "wrong solution"), ("1, 2", "", "gave up"):
        with pytest.raises(JobError, match=message):
            answer(values, end)

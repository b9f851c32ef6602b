"""A program that solves csplab's FlatZinc with one worker of CP-SAT.

It imports nothing of csplab, so that it can run under another Python: OR-Tools and MLflow may
need different versions of protobuf.
"""

import argparse
import json
import operator
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

_COMPARISON = re.compile(r"(?:int|bool)(_lin)?_(eq|ne|le)(_reif)?")
_OPPOSITES = {"eq": operator.ne, "ne": operator.eq, "le": operator.gt}
_LARGEST = 2**31


class _Translation:
    """Each public method is the FlatZinc constraint of its name."""

    def __init__(self, library: Any, text: str) -> None:
        self.library, self.model = library, library.CpModel()
        self.named: dict[str, Any] = {}
        for line in text.splitlines():
            self._read(line)

    def _value(self, text: str) -> Any:
        def resolved(item: Any) -> Any:
            if isinstance(item, list):
                return list(map(resolved, item))
            return self.named[item] if isinstance(item, str) else item

        return resolved(json.loads(re.sub(r"[a-z]\w*", r'"\g<0>"', text)))

    def _read(self, line: str) -> None:
        if found := re.match(r"var (\S+): (\w+)", line):
            self.named[found[2]] = self._variable(*found.groups())
        elif found := re.match(r"array .*? int: (\w+).* = (.*);", line):
            self.named[found[1]] = self._value(found[2])
        elif found := re.match(r"constraint (\w+)\((.*)\)", line):
            arguments = self._value(f"[{found[2]}]")
            if form := _COMPARISON.fullmatch(found[1]):
                self._compare(form[2], arguments, is_sum=bool(form[1]))
            else:
                getattr(self, found[1])(*arguments)
        elif found := re.match(r"solve .*(minimize|maximize) (\w+);", line):
            getattr(self.model, found[1])(self.named[found[2]])

    def _variable(self, kind: str, name: str) -> Any:
        if kind == "bool":
            return self.model.new_bool_var(name)
        if ".." in kind:
            return self.model.new_int_var(*map(int, kind.split("..")), name)
        domain = self.library.Domain.from_values(json.loads(f"[{kind[1:-1]}]"))
        return self.model.new_int_var_from_domain(domain, name)

    def _compare(self, name: str, arguments: list[Any], *, is_sum: bool) -> None:
        if is_sum:
            weights, terms, *rest = arguments
            arguments = [sum(map(operator.mul, weights, terms)), *rest]
        left, right, *truth = arguments
        self.model.add(getattr(operator, name)(left, right)).only_enforce_if(truth)
        if truth:
            self.model.add(_OPPOSITES[name](left, right)).only_enforce_if(~truth[0])

    def _test(self, name: str, left: Any, right: Any) -> Any:
        self._compare(name, [left, right, truth := self.model.new_bool_var("")], is_sum=False)
        return truth

    def _made(self, post: Callable[..., Any], *operands: Any, least: int = -_LARGEST) -> Any:
        post(result := self.model.new_int_var(least, _LARGEST, ""), *operands)
        return result

    def _size(self, divisor: Any) -> Any:
        """CP-SAT divides only by what keeps one sign."""
        if isinstance(divisor, int):
            return abs(divisor)
        return self._made(self.model.add_abs_equality, divisor, least=1)

    def bool2int(self, truth: Any, number: Any) -> None:
        self.model.add(truth == number)

    def bool_not(self, a: Any, b: Any) -> None:
        self.model.add(a + b == 1)

    def bool_clause(self, positive: list[Any], negative: list[Any]) -> None:
        self.model.add_bool_or([*positive, *(~each for each in negative)])

    def array_bool_or(self, members: list[Any], truth: Any) -> None:
        self.model.add_bool_or(members).only_enforce_if(truth)
        self.model.add_bool_and([~each for each in members]).only_enforce_if(~truth)

    def array_bool_and(self, members: list[Any], truth: Any) -> None:
        self.array_bool_or([~each for each in members], ~truth)

    def int_abs(self, a: Any, result: Any) -> None:
        self.model.add_abs_equality(result, a)

    def int_times(self, a: Any, b: Any, result: Any) -> None:
        self.model.add_multiplication_equality(result, [a, b])

    def int_div(self, a: Any, b: Any, result: Any) -> None:
        quotient = self._made(self.model.add_division_equality, a, self._size(b))
        is_negative = self._test("le", b, 0)
        self.model.add(result == -quotient).only_enforce_if(is_negative)
        self.model.add(result == quotient).only_enforce_if(~is_negative)

    def int_mod(self, a: Any, b: Any, result: Any) -> None:
        self.model.add_modulo_equality(result, a, self._size(b))

    def array_int_minimum(self, result: Any, terms: list[Any]) -> None:
        self.model.add_min_equality(result, terms)

    def array_int_maximum(self, result: Any, terms: list[Any]) -> None:
        self.model.add_max_equality(result, terms)

    def array_var_int_element(self, place: Any, items: list[Any], result: Any) -> None:
        self.model.add_element(place - 1, items, result)

    def nvalue(self, result: Any, terms: list[Any]) -> None:
        are_new = [self.model.new_bool_var("") for _ in terms[1:]]
        for i, is_new in enumerate(are_new, 1):
            self.array_bool_and([self._test("ne", terms[i], x) for x in terms[:i]], is_new)
        self.model.add(result == 1 + sum(are_new))

    def array_int_lq(self, first: list[Any], second: list[Any]) -> None:
        equal_so_far: list[Any] = []
        for a, b in zip(first, second, strict=True):
            self.model.add(a <= b).only_enforce_if(equal_so_far)
            equal_so_far.append(self._test("eq", a, b))

    def array_int_lt(self, first: list[Any], second: list[Any]) -> None:
        self.array_int_lq([*first, 1], [*second, 0])

    def all_different_int(self, terms: list[Any]) -> None:
        self.model.add_all_different(terms)

    def gecode_table_int(self, scope: list[Any], values: list[int]) -> None:
        arity = len(scope)
        rows = [values[i : i + arity] for i in range(0, len(values), arity)]
        self.model.add_allowed_assignments(scope, rows)

    def _intervals(self, starts: list[Any], lengths: list[int]) -> list[Any]:
        tasks = zip(starts, lengths, strict=True)
        return [self.model.new_fixed_size_interval_var(*task, "") for task in tasks]

    def gecode_schedule_unary(self, starts: list[Any], lengths: list[int]) -> None:
        self.model.add_no_overlap(self._intervals(starts, lengths))

    def cumulatives(
        self, starts: list[Any], lengths: list[int], heights: list[int], capacity: Any
    ) -> None:
        self.model.add_cumulative(self._intervals(starts, lengths), heights, capacity)


def main() -> None:
    import ortools
    from ortools.sat.python import cp_model

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--seconds", type=float)
    parser.add_argument("parameters", nargs="*", help="of CP-SAT, each as name:value")
    given = parser.parse_intermixed_args()
    translation, solver = _Translation(cp_model, given.file.read_text()), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    if given.seconds is not None:
        solver.parameters.max_time_in_seconds = given.seconds
    for each in given.parameters:
        if not solver.parameters.merge_text_format(each):
            parser.error(f"CP-SAT does not take {each!r}")
    status = solver.solve(model := translation.model)
    if status == cp_model.MODEL_INVALID:
        raise SystemExit(f"CP-SAT refuses the model: {model.validate() or solver.solution_info()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        values = [solver.value(each) for each in translation.named["variables"]]
        print(f"variables = array1d(1..{len(values)}, {values});\n----------")
        if status == cp_model.OPTIMAL and model.has_objective():
            print("==========")
    else:
        print("=====UNSATISFIABLE=====" if status == cp_model.INFEASIBLE else "=====UNKNOWN=====")
    print(f"%%%mzn-stat: solveTime={solver.wall_time:.6f}")
    print(f"%%%mzn-stat: nodes={solver.num_branches}")
    print(f"% OR-Tools {ortools.__version__}")


if __name__ == "__main__":
    main()

"""Job-shop scheduling."""

import heapq
import itertools
from collections import Counter

from csplab.generators.options import Checks
from csplab.generators.shops import Shop, by_machine, random_shop, read_shop
from csplab.model.globals.base import Decomposed
from csplab.model.globals.scheduling import NoOverlap
from csplab.model.model import Model


def dispatched_makespan(shop: Shop) -> int:
    """Of the schedule that runs, of the operations that can start first, the one whose job has
    the most work left.
    """
    free: Counter[int] = Counter()
    waiting = sorted((0, -sum(each.duration for each in job), job[0]) for job in shop)
    while waiting:
        time, priority, operation = heapq.heappop(waiting)
        if time < free[operation.machine]:
            heapq.heappush(waiting, (free[operation.machine], priority, operation))
            continue
        free[operation.machine] = end = time + operation.duration
        for following in shop[operation.job][operation.step + 1 :][:1]:
            heapq.heappush(waiting, (end, priority + operation.duration, following))
    return max(free.values())


def _chosen_shop(
    check: Checks, file: str, problem: str, jobs: int, machines: int, seed: int
) -> Shop:
    jobs, machines = check.whole("jobs", jobs, 0), check.whole("machines", machines, 0)
    seed, problem = check.seed(seed), check.problem(problem, file)
    if path := check.file_or(file, jobs=jobs, machines=machines):
        return read_shop(path, problem)
    check.room(8 * jobs * machines, jobs=jobs, machines=machines)
    return random_shop(jobs, machines, seed)


def job_shop(
    *,
    file: str = "",
    problem: str = "",
    jobs: int = 0,
    machines: int = 0,
    model: str = "strong",
    seed: int = 0,
) -> Model:
    """The shortest schedule for a job shop, from an OR-Library file or at random.

    start[j][k] is when the k-th operation of job j starts. The `strong` model has a noOverlap for
    each machine. In the `weak` one of Lecoutre and Prosser 2006, order[m][a][b] is 1 if the a-th
    operation of machine m precedes its b-th, and 0 if it follows it. `problem` picks one instance
    of a file that has several.

    >>> job_shop(jobs=10, machines=5, model="weak")
    <Model: 276 variables, 500 constraints>
    """
    check = Checks("job-shop")
    check.one_of("model", model, ("strong", "weak"))
    shop = _chosen_shop(check, file, problem, jobs, machines, seed)
    queues = by_machine(shop)
    if model == "weak":
        pairs = sum(len(queue) ** 2 for queue in queues.values()) // 2
        check.room(10 * pairs, jobs=len(shop), machines=len(shop[0]))
        horizon = sum(each.duration for job in shop for each in job)
    else:
        horizon = dispatched_makespan(shop)

    schedule = Model()
    start = schedule.array((len(shop), len(shop[0])), range(horizon + 1), "start")
    makespan = schedule.variable(range(horizon + 1), "makespan")
    for job, starts in zip(shop, start, strict=True):
        for each, x, later in zip(job, starts, [*starts[1:], makespan], strict=True):
            schedule.add(Decomposed(x + each.duration <= later))
    for machine, queue in queues.items():
        origins = [start[each.job, each.step] for each in queue]
        lengths = [each.duration for each in queue]
        if model == "strong":
            schedule.add(NoOverlap(origins, lengths))
            continue
        for a, b in itertools.combinations(range(len(queue)), 2):
            order = schedule.variable((0, 1), f"order[{machine}][{a}][{b}]")
            schedule.add(Decomposed(order == (origins[a] + lengths[a] <= origins[b])))
            schedule.add(Decomposed(order == (origins[b] + lengths[b] > origins[a])))
    schedule.minimize(makespan)
    return schedule

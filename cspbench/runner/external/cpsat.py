"""The program of the preset `ortools`: CPMpy translates an XCSP3 file, and CP-SAT answers in the competition's lines.

It runs as a script and imports nothing of cspbench, as its start-up counts in the solver's time.
"""

import argparse
import math
import os
import signal
import sys
import threading
import traceback
from array import array
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any

import cpmpy
from cpmpy.tools import xcsp3
from cpmpy.tools.xcsp3 import globals as xcsp3_globals
from cpmpy.transformations.normalize import toplevel_list
from ortools.sat.python import cp_model

_SEEDS = 2**31  # CP-SAT's seed is a 32-bit integer
_EXACT_DOUBLES = 2**53


@dataclass
class Translation:
    model: Any
    positions: dict[str, int]  # in CP-SAT's solutions, of the instance's variables that the model has
    # The number of ways for each of the others: 1 if no constraint names it, as for every solver's count.
    free_sizes: dict[str, int]


def translate(path: str) -> Translation:
    parsed = xcsp3._parse_xcsp3(path)
    model = xcsp3._load_xcsp3(parsed)
    declared = [x for entry in parsed.vEntries for x in getattr(entry, "variables", [entry]) if x is not None]
    unconstrained = {variable.id for variable in declared if not variable.degree}
    constraints = toplevel_list(model.constraints)
    model.constraints = [_native(each) for each in constraints if not _is_domain_of(each, unconstrained)]
    posted = cpmpy.SolverLookup.get("ortools", model)
    # Sorted, as this creates those that no constraint needed, and a seed must repeat its run.
    positions = {each.name: posted.solver_var(each).index for each in sorted(posted.user_vars, key=str)}
    translation = Translation(posted.native_model, {}, {})
    for variable in declared:
        if variable.id in positions:
            translation.positions[variable.id] = positions[variable.id]
        else:
            sizes = (len(part) if isinstance(part, range) else 1 for part in variable.domain)
            translation.free_sizes[variable.id] = 1 if variable.id in unconstrained else sum(sizes)
    return translation


def _is_domain_of(constraint: Any, names: set[str]) -> bool:
    """CPMpy makes a constraint of a domain with holes, which would bring its variable into the count."""
    return isinstance(constraint, cpmpy.InDomain) and constraint.args[0].name in names


def _native(constraint: Any) -> Any:
    """CP-SAT has propagators for these, but CPMpy decomposes them unless told otherwise."""
    match constraint.name:
        case "no_overlap2d":
            return xcsp3_globals.OrtNoOverlap2D(constraint.args)
        case "subcircuitwithstart":
            *successors, start = constraint.args
            return xcsp3_globals.OrtSubcircuitWithStart(successors, start)
    return constraint


class Solutions(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Prints them as they come, since the run may be killed. Of a count, it prints only the first."""

    def __init__(self, translation: Translation, counting: bool) -> None:
        super().__init__()
        self._translation = translation
        self._counting = counting
        self._names = " ".join([*translation.positions, *translation.free_sizes])
        # Solutions that differ only in CPMpy's auxiliary variables are one solution of the instance.
        self._seen: set[bytes] = set()

    def count(self) -> int:
        return len(self._seen) * math.prod(self._translation.free_sizes.values())

    def on_solution_callback(self) -> None:
        solution = self.response_proto.solution
        values = [solution[position] for position in self._translation.positions.values()]
        if not self._seen:
            self._print(values, solution)
        if self._counting:
            self._seen.add(blake2b(array("q", values), digest_size=16).digest())

    def _print(self, values: list[int], solution: Any) -> None:
        shown = " ".join([*map(str, values), *"*" * len(self._translation.free_sizes)])
        print(f"v <instantiation> <list> {self._names} </list> <values> {shown} </values> </instantiation>")
        if (cost := _exact_cost(self._translation.model.proto, solution)) is not None:
            print(f"o {cost}")
        sys.stdout.flush()


def _exact_cost(proto: Any, solution: Any) -> int | None:
    """CP-SAT's own figure is a double. So is the objective's constant, and no cost is better than a rounded one."""
    if not proto.has_objective() or abs(proto.objective.offset) >= _EXACT_DOUBLES:
        return None
    objective = proto.objective
    terms = (weight * solution[index] for weight, index in zip(objective.coeffs, objective.vars, strict=True))
    return int(objective.scaling_factor) * (int(sum(terms)) + int(objective.offset))


def configured_solver(translation: Translation, seed: int, counting: bool, parameters: list[str]) -> Any:
    """It gets no time limit: CP-SAT's own goes by the wall clock, and would cut it short on a busy machine."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed % _SEEDS
    solver.parameters.enumerate_all_solutions = counting
    # Or one worker would forgo the portfolio and its neighbourhood search. Without an objective they cost more.
    solver.parameters.interleave_search = translation.model.has_objective()
    for parameter in parameters:
        name, _, value = parameter.partition("=")
        if not solver.parameters.merge_text_format(f"{name}: {value}"):
            sys.exit(f"CP-SAT cannot read the parameter '{parameter}': check its name, and write it as name=value")
    return solver


def search(translation: Translation, solver: Any) -> None:
    counting = solver.parameters.enumerate_all_solutions
    solutions = Solutions(translation, counting)
    _stop_on_sigterm(solver)
    status = solver.solve(translation.model, solutions)
    if status == cp_model.MODEL_INVALID:
        if not translation.model.validate():
            sys.exit(f"CP-SAT refuses its parameters: {solver.solution_info()}")
        print(f"c CP-SAT refuses the translation: {' '.join(solver.solution_info().split())[:200]}")
        print("s UNSUPPORTED")
        return
    if not solver.parameters.interleave_search:  # it then gives the counts of only one of its searches
        print(f"d NODES {solver.num_branches}\nd FAILURES {solver.num_conflicts}")
    if counting:
        print(f"d FOUND SOLUTIONS {solutions.count()}")
    if status == cp_model.OPTIMAL:
        print("s OPTIMUM FOUND" if translation.model.has_objective() else "s SATISFIABLE")
    elif status == cp_model.INFEASIBLE:
        print("s UNSATISFIABLE")
    else:
        print("c INTERRUPTED")
        print("s SATISFIABLE" if status == cp_model.FEASIBLE else "s UNKNOWN")


def _stop_on_sigterm(solver: Any) -> None:
    """A Python handler would not run while CP-SAT searches, so a thread sleeps until the signal comes."""

    def wait_and_stop() -> None:
        signal.sigwait({signal.SIGTERM})
        solver.stop_search()

    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    threading.Thread(target=wait_and_stop, daemon=True).start()


def _refusal(error: BaseException) -> str:
    if isinstance(error, SystemExit):  # how the parser meets a form for which CPMpy has no callback
        frames = [frame.name for frame in traceback.extract_tb(error.__traceback__)]
        return f"it lacks {frames[frames.index('_unimplemented') - 1]}" if "_unimplemented" in frames else "it gave up"
    return f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"


def main() -> None:
    parser = argparse.ArgumentParser("ortools", allow_abbrev=False)
    parser.add_argument("instance")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--all", action="store_true")
    parser.add_argument("parameters", nargs="*", metavar="name=value")
    arguments = parser.parse_intermixed_args()
    try:
        translation = translate(arguments.instance)
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:  # CPMpy has no one exception for what it cannot translate
        print(f"c CPMpy cannot translate the instance: {_refusal(error)}")
        print("s UNSUPPORTED")
    else:
        search(translation, configured_solver(translation, arguments.seed, arguments.all, arguments.parameters))
    sys.stdout.flush()
    os._exit(0)  # freeing the model would count in the solver's time


if __name__ == "__main__":
    main()

"""The facts of all the instances in some folders and archives, and each one's row in a table."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path

from cspbench.errors import CspbenchError
from cspbench.runner.archives.scratch import Scratch
from cspbench.runner.sweep.instances import InstanceFile, find_instances, series_of
from cspbench.solver.settings import Settings
from cspbench.tasks.console import Console
from cspbench.tasks.facts import Facts, facts_of
from cspbench.xcsp import read_instance

Row = dict[str, str | float | None]
_MEASURES = (
    *("variables", "constraints", "max_domain", "max_arity", "density", "tightness", "degree", "triangles"),
    *("intersections", "kinds", "objective"),
)


def survey(paths: Sequence[Path], solvers: Mapping[str, Settings] | None, console: Console) -> list[Facts]:
    """Under the names and series that a sweep gives them. One that cannot be read has only an `error` besides."""
    with closing(Scratch()) as scratch:
        files = find_instances(paths, None, console.warn, scratch)
        found = []
        with console.progress(len(files), 0, "instance", lasting=False) as bar:
            for file in files:
                found.append({"instance": file.name, "series": series_of(file.name)} | _facts(file, solvers))
                bar.update()
    return found


def rows_of(surveyed: Sequence[Facts]) -> list[Row]:
    """All with the same columns."""
    taken = [dict(_taken(facts)) for facts in surveyed]
    blank: Row = dict.fromkeys((*_MEASURES, *(column for each in taken for column in each)))
    return [
        {"instance": facts["instance"], "series": facts["series"]}
        | (blank if "error" in facts else blank | dict.fromkeys(blank.keys() - _MEASURES, 0) | _measures(facts))
        | counts
        | {"error": facts.get("error")}
        for facts, counts in zip(surveyed, taken, strict=True)
    ]


def _facts(file: InstanceFile, solvers: Mapping[str, Settings] | None) -> Facts:
    if file.fault:
        return {"error": file.fault}
    try:
        return facts_of(read_instance(file.path), solvers)
    except CspbenchError as error:
        return {"error": f"line {error.line}: {error.cause}" if error.line else error.cause}


def _measures(facts: Facts) -> Row:
    return {name: facts.get(name) for name in _MEASURES} | {
        "max_domain": facts["domain_size"] and facts["domain_size"]["max"],
        "max_arity": max(facts["arities"], default=None),
        "tightness": facts["tightness"] and facts["tightness"]["mean"],
        "degree": facts["degree"] and facts["degree"]["mean"],
        "kinds": " ".join(facts["kinds"]),
    }


def _taken(facts: Facts) -> Iterator[tuple[str, int]]:
    """How many constraints each solver gives to each of its consistencies."""
    for name, solver in facts.get("solvers", {}).items():
        groups = [group for group in solver["groups"] if "chosen_by" not in group]
        for consistency in dict.fromkeys(group["consistency"] for group in groups):
            counts = (group["constraints"] for group in groups if group["consistency"] == consistency)
            yield f"{name}: {consistency}", sum(counts)

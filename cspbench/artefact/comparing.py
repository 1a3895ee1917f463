"""Does sweep B reproduce sweep A? Answers and specified node counts must be equal. Verdicts and times are reported."""

import math
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from cspbench.artefact import ORIGINAL
from cspbench.artefact.differences import STALLED, Pair
from cspbench.config.presenting import presentation_of
from cspbench.display import counted
from cspbench.errors import InputError
from cspbench.presentation import Presentation
from cspbench.record import ANSWERS, LIMITS
from cspbench.report import text
from cspbench.report.baselines import differing_settings
from cspbench.report.clock import CLOCKS
from cspbench.report.comparison import Comparison
from cspbench.report.findings import Findings
from cspbench.report.study import Study, load_study
from cspbench.report.verdicts import LOSES, PAYS
from cspbench.runner.sweep.directory import CONFIG_COPY, SweepDirectory
from cspbench.tasks.reporting import swept_config

_MOST_SHOWN = 10
_KEY = ["content", "solver", "seed", "repeat", "twin"]
_FIELDS = (
    *("instance", "series", "solver", "seed", "repeat", "status", "message", "solutions", "objective", "bound"),
    *("sense", "nodes", "values_removed", "tree", "settings", "cpu", "version"),
)


class Reproduction:
    """Runs are paired by their instance's content, solver, seed and repeat.

    With `strict`, all nodes must agree, and no run of B may stall.
    """

    def __init__(self, a: Path, b: Path, strict: bool = False) -> None:
        (self._a, self._presentation), (self._b, _) = _read(a), _read(b)
        self._runs = runs = [_keyed(each) for each in (self._a, self._b)]
        self._shared = runs[0].index.intersection(runs[1].index, sort=False)
        if self._shared.empty:
            raise InputError(f"{a} and {b} have no run in common: none has the same instance and solver's name")
        fields = (each.loc[self._shared, list(_FIELDS)].astype(object) for each in runs)
        self._pairs = list(map(Pair, *(each.where(each.notna(), None).to_dict("records") for each in fields)))
        self.answers = [(pair, words) for pair in self._pairs if (words := pair.answers_differ())]
        nodes = [(pair, words) for pair in self._pairs if (words := pair.nodes_differ())]
        self._strict = strict
        self._stalled = sum(pair.has_stalled for pair in self._pairs)
        self.nodes = [(pair, words) for pair, words in nodes if self._is_binding(pair)]
        self._free_nodes = [(pair, words) for pair, words in nodes if not self._is_binding(pair)]

    @property
    def holds(self) -> bool:
        return not self.answers and not self.nodes and not (self._strict and self._stalled)

    def parts(self) -> Iterator[tuple[str, list[str]]]:
        """Each topic with its lines."""
        yield "Runs", list(self._about_runs())
        yield "Answers", list(self._about_answers())
        yield "Nodes", list(self._about_nodes())
        yield "Verdicts", list(self._about_verdicts())
        yield "Speed", list(self._about_speed())

    def conclusion(self) -> str:
        if self.answers or self.nodes:
            faults = [
                counted(len(own), noun) for own, noun in ((self.answers, "answer"), (self.nodes, "node count")) if own
            ]
            verb = "differs" if len(self.answers) + len(self.nodes) == 1 else "differ"
            return f"B does not reproduce A: {' and '.join(faults)} {verb}."
        if self._stalled:
            stalls = f"B timed out in {counted(self._stalled, 'run')} after over {STALLED} times as long as A took"
            if self._strict:
                return f"B does not reproduce A: {stalls}."
            return f"No answer is contradicted, but {stalls}, which fails only under --strict."
        if not any(pair.have_ended_alike or pair.are_answered for pair in self._pairs):
            return "No answer is contradicted, but no run ended in both, so this shows little."
        is_whole = len(self._shared) == len(self._runs[0])
        return "B reproduces A" + ("." if is_whole else f", on the {counted(len(self._shared), 'run')} that both have.")

    def _is_binding(self, pair: Pair) -> bool:
        return self._strict or pair.is_tree_specified

    def _about_runs(self) -> Iterator[str]:
        yield f"{len(self._shared):,} in both."
        only = [each.drop(self._shared) for each in self._runs]
        for name, own in zip("AB", only, strict=True):
            if len(own):
                solvers, series = (text.listed(list(own[key].unique()), 3) for key in ("solver", "series"))
                yield f"{len(own):,} only in {name}: of {solvers}, on {series}."
        contents = [dict(zip(own["instance"], own["content"], strict=True)) for own in only]
        if changed := [name for name, content in contents[0].items() if contents[1].get(name, content) != content]:
            yield f"The content of {text.listed(changed, 3)} is not the same, so those runs are not compared."
        versions = [text.listed(list(each["version"].unique())) for each in self._runs]
        if versions[0] != versions[1]:
            yield f"A ran with cspbench {versions[0]}, and B with {versions[1]}."
        changes: dict[str, dict[str, None]] = {}
        for a, b in self._pairs:
            if a["settings"] != b["settings"] and (keys := differing_settings(a["settings"], b["settings"])):
                what = ", ".join("the plugin's code" if key == "plugins" else key for key in keys)
                changes.setdefault(what, {})[a["solver"]] = None
        yield from (f"Changed in {text.listed(list(solvers))}: {what}." for what, solvers in changes.items())

    def _about_answers(self) -> Iterator[str]:
        differing = {id(pair) for pair, _ in self.answers}
        agreeing = [pair for pair in self._pairs if id(pair) not in differing]
        if self.answers:
            yield f"They DIFFER in {counted(len(self.answers), 'run')}:"
            yield from _listing(self.answers)
        others = " other" * bool(self.answers)
        if answered := sum(pair.are_answered for pair in agreeing):
            yield f"Equal in the {counted(answered, others.strip() + ' run' if others else 'run')} that both answered."
        endings = Counter(tuple(_ending(run["status"]) for run in pair) for pair in agreeing if not pair.are_answered)
        for (first, second), size in endings.items():
            ending = f"{first} in both" if first == second else f"{first} in A, and {second} in B"
            yield f"{counted(size, 'run')}: {ending}."

    def _about_nodes(self) -> Iterator[str]:
        counted_pairs = [
            pair for pair in self._pairs if pair.have_ended_alike and None not in (run["nodes"] for run in pair)
        ]
        differing = {id(pair) for pair, _ in (*self.nodes, *self._free_nodes)}
        equal = Counter(self._is_binding(pair) for pair in counted_pairs if id(pair) not in differing)
        if self.nodes:
            yield f"They DIFFER in {counted(len(self.nodes), 'run')} where they should not:"
            yield from _listing(self.nodes)
        if equal[True]:
            yield f"Equal in {counted(equal[True], 'run')} where they must be."
        if equal[False] or self._free_nodes:
            yield (
                f"Where the tree is not specified, equal in {counted(equal[False], 'run')}"
                + (
                    f", and different in {len(self._free_nodes):,}, which fails only under --strict:"
                    if self._free_nodes
                    else "."
                )
            )
            yield from _listing(self._free_nodes, most=3)
        if not counted_pairs and not differing:
            yield "No run has a full count in both."

    def _about_verdicts(self) -> Iterator[str]:
        """On the runs that both have, under A's names."""
        shared = [each.loc[self._shared].reset_index(drop=True) for each in self._runs]
        shared[1] = shared[1].assign(instance=shared[0]["instance"], series=shared[0]["series"])
        first, second = (self._verdicts(runs) for runs in shared)
        if not (keys := [key for key in first if key in second]):
            yield "There are none, since no two searches are compared."
            return
        changed = [key for key in keys if first[key] != second[key]]
        yield (
            f"{len(keys) - len(changed):,} of {len(keys):,} are the same."
            + " They rest on times, so some can change." * bool(changed)
        )
        changed.sort(key=lambda key: {first[key], second[key]} != {PAYS, LOSES})
        for solver, series in changed[:_MOST_SHOWN]:
            yield f"  {solver} on {series}: {first[solver, series]} in A, {second[solver, series]} in B"
        if changed[_MOST_SHOWN:]:
            yield f"  ... and {len(changed) - _MOST_SHOWN:,} more"

    def _verdicts(self, runs: pd.DataFrame) -> dict[tuple[str, str], str]:
        if runs["propagation_only"].all():
            return {}
        clock = CLOCKS[self._presentation.measure or "cpu"]
        findings = Findings(Comparison(replace(self._a, runs=runs), False, self._presentation.baseline, clock))
        return {(each.solver, str(each.series)): each.outcome for each in findings.all if len(each.run_by_both)}

    def _about_speed(self) -> Iterator[str]:
        """Only a run that did the same work in both tells about the machines."""
        ended = [pair for pair in self._pairs if pair.have_ended_alike and min(run["cpu"] for run in pair) > 0]
        is_changed = [bool(differing_settings(a["settings"], b["settings"])) for a, b in ended]
        same = [
            pair for pair, changed in zip(ended, is_changed, strict=True) if not changed and not pair.nodes_differ()
        ]
        telling = [pair for pair in same if max(run["cpu"] for run in pair) >= CLOCKS["cpu"].telling]
        short = text.seconds(CLOCKS["cpu"].telling)
        if telling:
            yield f"B takes {_ratio(telling)}, over {counted(len(telling), 'run')} of equal work and {short} or more."
        elif same:
            yield f"B takes {_ratio(same)}, but that says little: all runs of equal work take under {short}."
        else:
            yield "No run did the same work in both, so the machines cannot be compared."
        changed: dict[str, list[Pair]] = {}
        for pair in (pair for pair, is_other in zip(ended, is_changed, strict=True) if is_other):
            changed.setdefault(pair.a["solver"], []).append(pair)
        for solver, own in list(changed.items())[:_MOST_SHOWN]:
            yield f"{solver}, which has changed, takes {_ratio(own)}, over {counted(len(own), 'run')}."


def _read(path: Path) -> tuple[Study, Presentation]:
    """Of a sweep's directory, or of an artefact, packed or not."""
    if path.is_file():
        with tempfile.TemporaryDirectory(prefix="cspbench-") as folder:
            try:
                with zipfile.ZipFile(path) as archive:
                    for name in ("runs.jsonl", "experiment.json", CONFIG_COPY):
                        archive.extract(f"{ORIGINAL}/{name}", folder)
            except (zipfile.BadZipFile, KeyError):
                raise InputError("neither a sweep's directory nor an artefact of `pack`", str(path)) from None
            return _read(Path(folder))
    directory = path / ORIGINAL if (path / ORIGINAL / "runs.jsonl").is_file() else path
    study, document = load_study([directory]), swept_config(SweepDirectory(directory), [])
    return study, (document and presentation_of(document)) or Presentation()


def _keyed(study: Study) -> pd.DataFrame:
    """Equal files under several names pair up in the order of their names."""
    runs = study.runs[~study.runs["superseded"]].sort_values("instance", kind="stable")
    runs = runs.assign(twin=runs.groupby(_KEY[:-1]).cumcount())
    return runs.set_index(pd.MultiIndex.from_frame(runs[_KEY], names=[None] * len(_KEY)))


def _listing(differences: Sequence[tuple[Pair, str]], most: int = _MOST_SHOWN) -> Iterator[str]:
    yield from (f"  {pair.name}: {words}" for pair, words in differences[:most])
    if differences[most:]:
        yield f"  ... and {len(differences) - most:,} more"


def _ending(status: str) -> str:
    if status in LIMITS:
        return "at the node limit" if status == "NODELIMIT" else "at a limit"
    return "answered" if status in ANSWERS else "failed"


def _ratio(pairs: Sequence[Pair]) -> str:
    logarithms = np.log([b["cpu"] / a["cpu"] for a, b in pairs])
    low, high = (text.factor(math.exp(each)) for each in np.quantile(logarithms, [0.25, 0.75]))
    spread = f" (the middle half: {low} to {high})" if len(pairs) > 3 else ""
    return f"{text.factor(math.exp(logarithms.mean()))} times A's CPU time{spread}"

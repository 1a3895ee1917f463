"""Runs as matrices, with a row for each instance and a column for each solver. NaN stands for "not known"."""

from collections.abc import Sequence, Set
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cspbench.record import ANSWERS, LIMITS
from cspbench.report.baselines import choose_baselines
from cspbench.report.clock import CLOCKS, PHASES, Clock, Noise
from cspbench.report.sequential import SequentialTest
from cspbench.report.study import Study
from cspbench.report.text import natural_order

Numbers = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

NOT_RUN, SPARED = "", "stopped, decided"
_MEASURES = ("nodes", "init_ms", "preprocess_ms", "memory_mb", "removed")


class Comparison:
    """Either the searches of a study, or its runs of initial propagation alone.

    The seeds and repeats of a solver on an instance are one cell, since they are not independent evidence about a
    series. The cell is solved if more than half of them finished, and holds their medians, where an unfinished run
    counts as longer than any other. The measure `cpu` is the time that `clock` stands for.
    """

    def __init__(
        self,
        study: Study,
        propagation_only: bool,
        baseline: str | None = None,
        clock: Clock = CLOCKS["cpu"],
        ruled_out: Set[tuple[str, str]] = frozenset(),
    ) -> None:
        runs = study.runs[(study.runs["propagation_only"] == propagation_only) & ~study.runs["superseded"]]
        self.propagation_only = propagation_only
        present = set(runs["solver"])
        self.solvers = [name for name in study.solvers if name in present]
        # What gives a solver its look, the same in every figure of a report.
        self.looks = [study.solvers.index(name) for name in self.solvers]
        self.variants = [study.variants[name] for name in self.solvers]
        self._study = study
        self._set_against(baseline)

        series_of = dict(zip(runs["instance"], runs["series"], strict=True))
        place = {name: number for number, name in enumerate(study.series)}
        self.instances: list[str] = sorted(series_of, key=lambda name: (place[series_of[name]], natural_order(name)))
        members: dict[str, list[int]] = {}
        for row, name in enumerate(self.instances):
            members.setdefault(series_of[name], []).append(row)
        self.series: dict[str, Indices] = {name: np.array(rows) for name, rows in members.items()}
        self.series_of: list[str] = [series_of[name] for name in self.instances]
        self.all_rows: Indices = np.arange(len(self.instances))
        self.parameters, self.features = self._by_instance(runs, "parameters"), self._by_instance(runs, "features")
        settings = dict(zip(runs["solver"], runs["settings"], strict=True))
        self.settings: list[dict[str, Any]] = [settings[name] for name in self.solvers]
        # A run that was killed has none.
        named = {solver: each for solver, each in zip(runs["solver"], runs["baselines"], strict=True) if each}
        self.named_baselines: list[dict[str, Any]] = [named.get(name, {}) for name in self.solvers]

        self._shape = (len(self.instances), len(self.solvers))
        self.runs = runs = self._with_measures(runs)
        self.is_repeated = bool(runs["cell"].duplicated().any())
        self.solved: Flags = self.matrix(runs.groupby("cell")["finished"].mean()) > 0.5
        self.measures: dict[str, Numbers] = {name: self._medians(name) for name in _MEASURES}
        self.nodes, self.whole_cpu = self.measures["nodes"], self._medians("whole_cpu")
        self._time_by(clock)

        # The run that speaks for a cell: the middle one of those that ended as most did.
        agreeing = runs.loc[runs["finished"] == self.solved.ravel()[runs["cell"]], ["cell", "whole_cpu"]]
        by_cell = agreeing.sort_values("whole_cpu").groupby("cell")
        is_middle = by_cell.cumcount() == by_cell["whole_cpu"].transform("size") // 2
        self._typical = typical = runs.loc[is_middle.index[is_middle]].set_index("cell")
        self.status = self.typical("status", NOT_RUN)
        self.objective = self.typical("objective", None)
        self.setups, self.sweeps = self.typical("setup", "{}"), self.typical("sweep", None)
        self.is_contradicted: Flags = np.zeros(self._shape, dtype=bool)
        row_of = {name: row for row, name in enumerate(self.instances)}
        column_of = {name: column for column, name in enumerate(self.solvers)}
        for instance, solver in ruled_out:
            if instance in row_of and solver in column_of:
                self.is_contradicted[row_of[instance], column_of[solver]] = True
        self.time_limit = self.matrix(typical["time_limit"])
        self.ran: Flags = self.status != NOT_RUN
        self.stops = study.stops
        for instance, solver in self.stops.cells:
            if instance in row_of and solver in column_of and not self.ran[row_of[instance], column_of[solver]]:
                self.status[row_of[instance], column_of[solver]] = SPARED
        self.stopped: Flags = np.isin(self.status, LIMITS) & ~self.solved

    def timed_by(self, clock: Clock) -> "Comparison":
        other = copy(self)
        other._time_by(clock)
        return other

    def against(self, baseline: str) -> "Comparison":
        other = copy(self)
        other._set_against(baseline)
        return other

    def with_further_tests(self, count: int) -> "Comparison":
        other = copy(self)
        other.test = SequentialTest(self.test.comparisons + count)
        return other

    def _set_against(self, baseline: str | None) -> None:
        study, present = self._study, set(self.solvers)
        # A solver waits for its own baseline, rather than borrow another until that has run.
        expected = present if self.propagation_only else present | study.to_come
        order = [name for name in study.variants if name in expected] if expected != present else self.solvers
        chosen = choose_baselines({name: study.variants[name] for name in order}, baseline)
        column_of = {name: column for column, name in enumerate(self.solvers)}
        self.baselines = {
            column_of[name]: column_of[other] for name, other in chosen.items() if {name, other} <= present
        }
        self.test = SequentialTest(study.comparisons(baseline, len(chosen)))

    def _time_by(self, clock: Clock) -> None:
        self.clock = clock
        self.runs = runs = self.runs.assign(**{str(name): each for name, each in clock.phases(self.runs).items()})
        self.cpu = self._medians("cpu")
        self.measures = {**self.measures, "cpu": self.cpu}
        self.phases = {name: self._medians(name) for name in PHASES}
        self.noise = clock.noise(runs.loc[runs["finished"], ["cell", "seed", "cpu"]])

    @property
    def has_several_baselines(self) -> bool:
        return len(set(self.baselines.values())) > 1

    @property
    def baseline_name(self) -> str:
        """Several go by the name of their entry in the config."""
        first = min(self.baselines.values(), default=0)
        return self.variants[first].entry if self.has_several_baselines else self.solvers[first]

    @cached_property
    def last_phase(self) -> NDArray[np.object_]:
        """The one that each run had got to; empty where the record does not tell."""
        fields = {
            "reading": "cpu_parse",
            "set-up": "cpu_init",
            "root propagation": "cpu_preprocess",
            "search": "cpu_search",
        }
        last = np.full(self._shape, "", dtype=object)
        for phase, field in fields.items():
            last[~np.isnan(self.matrix(self._typical[field]))] = phase
        return last

    def matrix(self, by_cell: "pd.Series[Any]") -> Numbers:
        matrix = np.full(self._shape, np.nan)
        matrix.flat[by_cell.index.to_numpy()] = by_cell.to_numpy(dtype=float, na_value=np.nan)
        return matrix

    def typical(self, field: str, missing: object) -> NDArray[np.object_]:
        """A field of the run that speaks for each cell."""
        cells = np.full(self._shape[0] * self._shape[1], missing, dtype=object)
        cells[self._typical.index.to_numpy()] = self._typical[field].to_numpy(dtype=object)
        return cells.reshape(self._shape)

    def noise_in(self, measure: str) -> Noise:
        """Counts have none."""
        in_milliseconds = Noise(self.noise.relative, 1000 * CLOCKS["search"].floor)
        noises = {"cpu": self.noise, "init_ms": in_milliseconds, "preprocess_ms": in_milliseconds}
        noises |= dict.fromkeys(("cpu_search", "wall"), self.noise)
        if measure.startswith("cpu") and measure not in noises:
            return Noise(self.noise.relative, CLOCKS["search"].floor)
        return Noise(floor=1) if measure == "memory_mb" else noises.get(measure, Noise())

    def common(self, rows: Indices, done: Flags | None = None) -> tuple[Indices, Flags]:
        """The instances among `rows` that all solvers solved, and which solvers "all" stands for.

        One that solved none of them is left out, or it would empty every other solver's figures.
        """
        done = (self.solved if done is None else done)[rows]
        taking_part = np.asarray(done.any(axis=0))
        return rows[done[:, taking_part].all(axis=1) & taking_part.any()], taking_part

    def shared(self, rows: Indices, columns: Sequence[int] | slice = slice(None)) -> Indices:
        """The instances on which these solvers may be set side by side: after early stops, those that all have run."""
        if not self.stops:
            return rows
        ran = self.ran[:, columns]
        is_shared = np.ones(len(self.instances), dtype=bool)
        for series in {self.series_of[row] for row in rows}:
            own = self.series[series]
            is_shared[own] = ran[own][:, ran[own].any(axis=0)].all(axis=1)
        shared: Indices = rows[is_shared[rows]]
        return shared

    def answers(self) -> NDArray[np.object_]:
        """What is known of each instance: SAT, UNSAT, OPTIMUM, "conflict", or "" where no solver answered."""
        answers = np.full(len(self.instances), "", dtype=object)
        for answer in ANSWERS:
            answers[(self.status == answer).any(axis=1)] = answer
        satisfied = ((self.status == "SAT") | (self.status == "OPTIMUM")).any(axis=1)
        answers[satisfied & (self.status == "UNSAT").any(axis=1)] = "conflict"
        return answers

    def _by_instance(self, runs: pd.DataFrame, field: str) -> list[dict[str, Any]]:
        stated = {name: values for name, values in zip(runs["instance"], runs[field], strict=True) if values}
        return [stated.get(name, {}) for name in self.instances]

    def _with_measures(self, runs: pd.DataFrame) -> pd.DataFrame:
        row = pd.Index(self.instances, dtype=object).get_indexer(pd.Index(runs["instance"]))
        column = pd.Index(self.solvers, dtype=object).get_indexer(pd.Index(runs["solver"]))
        numbers = runs[["nodes", "values", "values_removed"]].astype("Float64").astype(float)
        refuted_at_root = (runs["status"] == "UNSAT") & (numbers["nodes"] == 0)
        return runs.assign(
            whole_cpu=runs["cpu"],
            memory_mb=runs["memory_mb"].mask(runs["memory_mb"] == 0),
            cell=row * len(self.solvers) + column,
            finished=runs["status"].isin((*ANSWERS, "NODELIMIT") if self.propagation_only else ANSWERS),
            nodes=numbers["nodes"],
            init_ms=1000 * runs["cpu_init"],
            preprocess_ms=1000 * runs["cpu_preprocess"],
            # How far an algorithm got before a wipe-out is an accident of its queue: the closure is empty.
            removed=(100 * numbers["values_removed"] / numbers["values"]).mask(refuted_at_root, 100.0),
        )

    def _medians(self, measure: str) -> Numbers:
        return self.medians(self.runs[measure], grows=measure in ("cpu", "nodes", "search"))

    def medians(self, values: "pd.Series[Any]", grows: bool = False) -> Numbers:
        """Of a figure of each run. If it `grows` with search, an unfinished run counts as larger than any other."""
        if grows:
            values = values.mask(~self.runs["finished"] & self.solved.ravel()[self.runs["cell"]], np.inf)
        medians = self.matrix(values.groupby(self.runs["cell"]).median())
        return np.where(np.isinf(medians), np.nan, medians)

"""A paragraph that says how the figures were obtained, for a paper, and the works that it cites."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from cspbench.bibliography import bibtex, citation, cited_by, doubt
from cspbench.display import counted, printable
from cspbench.record import FAULTS, is_external
from cspbench.report import stopping, text
from cspbench.report.choosing import how_chosen
from cspbench.report.comparison import Comparison
from cspbench.report.sequential import LEVEL
from cspbench.report.setups import (
    Catalogue,
    Stretch,
    consistency_text,
    known_in,
    limits_text,
    machine_text,
    maintained,
    rules_of,
    search_text,
    stretches,
)
from cspbench.report.study import Study
from cspbench.report.tables.latex_text import escape

_CITED_APART = ("groups", "preset", "when")


class Sentence(NamedTuple):
    words: str  # without the full stop
    cites: tuple[str, ...] = ()


class Methods:
    def __init__(self, study: Study, comparison: Comparison, catalogue: Catalogue) -> None:
        sentences = [
            _extent(study),
            *map(Sentence, how_chosen(study)),
            *_consistencies(study, catalogue),
            *_searches(study),
            *_measuring(study, comparison),
        ]
        if not study.is_finished:
            sentences.insert(1, Sentence("Not all of the planned runs had been made"))
        if wrong := int(comparison.is_contradicted.sum()):
            sentences.append(Sentence(f"A solution or a known answer contradicts {wrong:,} of the answers"))
        if comparison.baselines and not comparison.propagation_only:
            sentences += _testing(study, comparison)
        if study.stops.outcomes:
            sentences.append(Sentence(stopping.METHOD))
        self._sentences = [Sentence(printable(words), tuple(dict.fromkeys(cites))) for words, cites in sentences]

    def as_text(self) -> str:
        return " ".join(
            f"{words} ({'; '.join(map(citation, cites))})." if cites else f"{words}."
            for words, cites in self._sentences
        )

    def as_latex(self) -> str:
        return "".join(
            f"{escape(words)}~\\cite{{{','.join(cites)}}}.\n" if cites else f"{escape(words)}.\n"
            for words, cites in self._sentences
        )

    def as_bibtex(self) -> str:
        return bibtex(self._keys())

    def warning(self) -> str:
        """Empty if every cited work is confirmed."""
        doubts = [f"{key} ({doubt(key).lower()})" for key in self._keys() if doubt(key)]
        return (
            f"Warning: check references.bib before you publish: {text.listed(doubts, len(doubts))}." if doubts else ""
        )

    def _keys(self) -> list[str]:
        return list(dict.fromkeys(key for sentence in self._sentences for key in sentence.cites))


def _extent(study: Study) -> Sentence:
    runs = study.runs[~study.runs["superseded"]]
    versions = [each for each in runs["version"].unique() if each]
    solvers, instances = runs["solver"].nunique(), runs["instance"].nunique()
    words = (
        f"We ran {counted(solvers, 'solver')} on {counted(instances, 'instance')} in {runs['series'].nunique()} series"
    )
    if (pairs := len(runs.drop_duplicates(["solver", "instance"]))) < solvers * instances:
        words += f" ({pairs:,} of the {solvers * instances:,} combinations)"
    return Sentence(f"{words} with cspbench {text.listed(versions, len(versions))}".strip())


def _consistencies(study: Study, catalogue: Catalogue) -> Iterator[Sentence]:
    alike: dict[tuple[str, str, str], list[Stretch]] = {}
    for stretch in stretches(study, consistency_text):
        if words := consistency_text(stretch.settings):
            alike.setdefault((study.variants[stretch.solver].entry, words, stretch.where), []).append(stretch)
    for (_, words, where), own in alike.items():
        settings, solvers = own[0].settings, _in_short(study, [each.solver for each in own])
        names = [str(each) for each in (*maintained(settings), settings.get("preprocess")) if each]
        algorithms = [known_in(settings, catalogue, each) for each in names]
        cites = [key for each in algorithms if each for key in each.cites] + _cited(settings, ("groups", "preset"))
        cites += [key for rule in rules_of(settings) for key in cited_by("when", rule)]
        claim = f"{text.listed(solvers, len(solvers))} {'run' if solvers[1:] else 'runs'} {words}"
        yield Sentence(f"On {where}, {claim}" if where else claim, tuple(cites))


def _in_short(study: Study, solvers: Sequence[str]) -> list[str]:
    """The solvers of a grid go by one name, with the places that they share, if that leaves no doubt."""
    by_entry: dict[str, list[str]] = {}
    for name in solvers:
        by_entry.setdefault(study.variants[name].entry, []).append(name)
    names = []
    for entry, own in by_entry.items():
        grid = [name for name in study.solvers if study.variants[name].entry == entry]
        shared = _shared_labels(study, own, grid)
        is_exact = len(own) > 1 and _having(study, shared, grid) == set(own)
        names += [f"{entry} ({', '.join(shared)})" if shared else entry] if is_exact else own
    return names


def _shared_labels(study: Study, solvers: Sequence[str], among: Sequence[str]) -> list[str]:
    """Those that all of these solvers have, and not all of the others."""
    labels = study.variants[solvers[0]].labels
    return [each for each in labels if set(solvers) <= _having(study, [each], among) != set(among)]


def _having(study: Study, labels: Sequence[str], among: Sequence[str]) -> set[str]:
    return {name for name in among if set(labels) <= set(study.variants[name].labels)}


def _searches(study: Study) -> Iterator[Sentence]:
    alike: dict[tuple[str, str], list[Stretch]] = {}
    for stretch in stretches(study, search_text):
        alike.setdefault((search_text(stretch.settings), stretch.where), []).append(stretch)
    for (search, where), own in alike.items():
        if not search:
            continue
        is_everyones = len(own) == study.runs["solver"].nunique()
        who = "" if is_everyones else _who(study, [each.solver for each in own])
        scope = " ".join(filter(None, (who, where and f"on {where}")))
        opening = f"{scope[0].upper()}{scope[1:]}, search" if scope else "Search"
        cites = [
            cite
            for each in own
            for cite in _cited(each.settings, tuple(key for key in each.settings if key not in _CITED_APART))
        ]
        yield Sentence(f"{opening} has {search}", tuple(cites))


def _who(study: Study, solvers: Sequence[str]) -> str:
    shared = _shared_labels(study, solvers, study.solvers)
    if shared and len(solvers) > 1 and _having(study, shared, study.solvers) == set(solvers):
        return f"with {' and '.join(shared)}"
    return f"in {text.listed(_in_short(study, solvers), len(solvers))}"


def _measuring(study: Study, comparison: Comparison) -> Iterator[Sentence]:
    if machine := machine_text(study):
        yield Sentence(machine.removesuffix("."))
    runs = study.runs[~study.runs["superseded"]]
    limits = [limits_text(runs, "time_limit", "s of CPU time"), limits_text(runs, "memory_limit", "MiB of memory")]
    if any(limits):
        yield Sentence(f"Runs were limited to {' and to '.join(filter(None, limits))}")
    sizes = runs.groupby(["solver", "instance", "propagation_only"]).size()
    if sizes.max() > 1:
        size = f"{sizes.max():,}" if sizes.min() == sizes.max() else f"{sizes.min():,} to {sizes.max():,}"
        kinds = [name for name, field in (("seeds", "seed"), ("repeats", "repeat")) if runs[field].nunique() > 1]
        yield Sentence(
            f"The figure for an instance is the median of {size} runs, over {' and '.join(kinds) or 'sweeps'}"
        )
    if not comparison.propagation_only:
        counts = (
            "; an external solver counts nodes in its own way" if any(map(is_external, comparison.settings)) else ""
        )
        yield Sentence(f"Time is {comparison.clock.meaning}, and a node is a decision{counts}")


def _testing(study: Study, comparison: Comparison) -> Iterator[Sentence]:
    noise, comparisons = comparison.noise, comparison.test.comparisons
    rivals: dict[str, list[str]] = {}
    for column, baseline in comparison.baselines.items():
        rivals.setdefault(comparison.solvers[baseline], []).append(comparison.solvers[column])
    has_faults = np.isin(comparison.status, (*FAULTS, "NODELIMIT")).any()
    faulty = "those on which one ended in a fault or at a node limit, " if has_faults else ""
    everyone = _in_short(study, [name for own in rivals.values() for name in own])
    if comparison.has_several_baselines and comparison.baseline_name not in comparison.solvers:
        rivals = {f"the {comparison.baseline_name} whose other settings are nearest": everyone}
    elif not comparison.has_several_baselines:
        rivals = dict.fromkeys(rivals, everyone)
    pairs = "; ".join(f"{text.listed(own, len(own))} with {baseline}" for baseline, own in rivals.items())
    yield Sentence(f"We compared {pairs}")
    yield Sentence(
        "We took the logarithms of the ratios of times, per series, where a run that hit the limit on time or memory "
        "counts as twice the time limit"
    )
    yield Sentence(
        f"We left out the instances that neither solver solved, {faulty}and those that both solved in under "
        f"{1000 * comparison.clock.telling:g} ms"
        + ("" if comparison.clock.name == "search" else " or with most of their time spent loading")
    )
    yield Sentence(
        "Verdicts and intervals come from an anytime-valid test of symmetry, at the "
        f"{LEVEL:.0%} level"
        + (f" with Bonferroni's correction for {comparisons:,} comparisons" if comparisons > 1 else ""),
        cited_by("method", "ville") + cited_by("method", "symmetry"),
    )
    yield Sentence(
        f"A solver pays, or loses, only if the mean ratio is also beyond {noise.relative:.0%}, and neither the "
        "instances won nor the instances solved point the other way"
    )


def _cited(settings: Mapping[str, Any], keys: tuple[str, ...]) -> list[str]:
    return [cite for key in keys if settings.get(key) for cite in cited_by(key, settings[key])]

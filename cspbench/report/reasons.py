"""The sentences that say why a finding is what it is."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cspbench.display import counted, printable
from cspbench.record import is_external
from cspbench.report import causes, text
from cspbench.report.baselines import differ_in_consistency, other_differences
from cspbench.report.comparison import SPARED
from cspbench.report.verdicts import LOSES, MOST_FORESEEN, PAYS, TOO_EASY, UNCLEAR, Finding


def why(finding: Finding, by_measure: Mapping[str, Finding]) -> str:
    """`by_measure` has the same comparison under each other `--measure`."""
    clauses = [*_contradicted(finding)]
    if finding.pairing.is_idle[finding.rows].all():
        clauses.append("a group took no constraint, so both solvers did the same work")
    if finding.outcome == TOO_EASY:
        clauses += _too_easy(finding)
    elif not len(finding.evidence):
        clauses.append(_no_evidence(finding))
    else:
        clauses += [*_gains(finding), *_score(finding), *_left_out(finding), *_certainty(finding)]
    clauses += [*_extent(finding), *_other_measures(finding, by_measure), *_unlike(finding), *_apart(finding)]
    return _as_sentences(clauses)


def in_brief(finding: Finding) -> str:
    """Without the causes."""
    if finding.outcome == TOO_EASY or not len(finding.evidence):
        return why(finding, {})
    return _as_sentences(
        [*_contradicted(finding), _time(finding), *_score(finding), *_left_out(finding), *_certainty(finding)]
    )


def _as_sentences(clauses: Sequence[str]) -> str:
    return " ".join(f"{clause[0].upper()}{clause[1:]}." for clause in clauses)


def _contradicted(finding: Finding) -> Iterator[str]:
    counts = finding.comparison.is_contradicted[finding.rows][:, finding.pairing.pair].sum(axis=0)
    for size, whose in zip(counts, ("its", "the baseline's"), strict=True):
        if size:
            yield f"do not quote this: {whose} answer is contradicted on {size:,}, and yet counts as given"


def _solved(finding: Finding) -> str:
    rows = finding.run_by_both
    own, baseline = finding.comparison.solved[rows][:, finding.pairing.pair].sum(axis=0)
    return f"solves {own:,} of {len(rows):,} against {baseline:,}"


def _time(finding: Finding) -> str:
    time = text.bounded_share(finding.time_ratio, "the time")
    if not finding.pairing.both_solved[finding.evidence].all():
        time = f"{_solved(finding)}. With twice the limit for a miss, {time}"
    elif finding.solved_lead:
        time = f"{_solved(finding)}. On the {len(finding.evidence):,} compared, {time}"
    return f"{time}: no difference beyond the noise" if finding.ties else time


def _gains(finding: Finding) -> Iterator[str]:
    pairing, rows = finding.pairing, finding.evidence
    both = rows[pairing.both_solved[rows]]
    phase = causes.main_phase(finding, both)
    cause = f", mostly from {phase}" if phase else ""
    if len(both) == len(rows):
        yield _time(finding) + cause
    else:
        yield _time(finding)
        yield from causes.early_stops(finding)
        if len(both):
            finished = text.bounded_share(finding.comparison.test.ratio(pairing.time[both]), "the time")
            yield f"on the {len(both):,} compared that both solve, {finished}{cause}"
    if len(both):
        yield from causes.phase_times(finding, both)
        yield from causes.nodes_and_cost(finding, both)


def _score(finding: Finding) -> Iterator[str]:
    """A mean hides a solver that is a little slower on most instances and far faster on a few."""
    pairing, rows = finding.pairing, finding.evidence
    if len(finding.faster) and len(finding.slower):
        gain, loss = (text.factor(math.exp(abs(pairing.time[own].mean()))) for own in (finding.faster, finding.slower))
        wins, losses = len(finding.faster), len(finding.slower)
        yield f"faster on {wins:,}, by a factor of {gain}, and slower on {losses:,}, by a factor of {loss}"
    excuses = {
        "only the selectors' time differs": pairing.is_selectors,
        "the answer came just before the limit": pairing.is_near_limit,
        "a group took no constraint": pairing.is_idle & ~pairing.is_idle[finding.rows].all(),
    }
    for excuse, applies in excuses.items():
        if size := applies[rows].sum():
            yield f"on {size:,}, {excuse}, which counts as a tie"


def _left_out(finding: Finding) -> Iterator[str]:
    neither = int(finding.pairing.neither_solved[finding.rows].sum())
    cut = int(finding.pairing.is_cut_sooner[finding.rows].sum())
    faulty = len(finding.run_by_both) - len(finding.evidence) - len(finding.easy) - neither - cut
    kinds = {"easy": len(finding.easy), "that neither solved": neither, "with a fault or a node limit": faulty}
    kinds["that one solved after the other's shorter limit"] = cut
    kinds["not run by both"] = _size(finding) - len(finding.run_by_both)
    if parts := [f"{size:,} {kind}" for kind, size in kinds.items() if size]:
        yield f"left out of the {_size(finding):,}: {text.listed(parts)}"


def _size(finding: Finding) -> int:
    """Its instances, but for those that the sweep had no need to run."""
    is_spared = (finding.comparison.status[finding.rows][:, finding.pairing.pair] == SPARED).any(axis=1)
    return len(finding.rows) - int(is_spared.sum())


def _extent(finding: Finding) -> Iterator[str]:
    """How much of its series a sweep under --until-decided has run."""
    size, run = finding.comparison.stops.sizes.get(str(finding.series), 0), len(finding.run_by_both)
    if run >= size:
        return
    if not finding.stopped_as:
        yield f"not run yet: {size - run:,} of the series' {size:,} instances"
    elif finding.stopped_as == finding.outcome:
        yield f"stopped, decided, after {run:,} of {size:,} instances"
    else:
        verdict = f"the verdict '{finding.stopped_as}', by the sweep's own measure, baseline and runs"
        yield f"stopped after {run:,} of {size:,} instances, at {verdict}"


def _certainty(finding: Finding) -> Iterator[str]:
    # One that the sweep stopped at is always so, since it stopped as soon as it could.
    decisive = finding.evidence[:0] if finding.stopped_as == finding.outcome else finding.decisive
    if len(decisive) == len(finding.evidence):
        yield "fragile: with any one instance fewer it would not be settled"
    elif len(decisive):
        first = text.bare_name(finding.comparison.instances[decisive[0]])
        which = first if len(decisive) == 1 else f"any one of {len(decisive):,} instances"
        yield f"fragile: without {which} it would not be settled"
    if finding.outcome == UNCLEAR:
        yield _doubt(finding)


def _doubt(finding: Finding) -> str:
    if finding.needed:
        is_few = len(finding.evidence) < finding.comparison.test.fewest
        more = counted(finding.needed, "more instance")
        return f"{'too few to tell' if is_few else 'not settled'}: about {more} like these would settle it"
    gain = -finding.differences.mean()
    while_so = "while that lasts, more instances will not settle it"
    if abs(gain) > math.log1p(finding.comparison.noise.relative):
        if finding.solved_lead * gain < 0:
            return f"the one that is faster in the mean solves fewer; {while_so}"
        if not len(finding.faster) + len(finding.slower):
            return f"every instance is a tie; {while_so}"
        if (len(finding.faster) - len(finding.slower)) * gain <= 0:
            return f"the mean is not borne out on most instances; {while_so}"
    return f"even {MOST_FORESEEN:,} more instances like these would not settle it"


def _too_easy(finding: Finding) -> Iterator[str]:
    pairing, easy = finding.pairing, finding.easy
    loaded = easy[pairing.is_mostly_loading[easy]]
    if len(loaded) < len(easy) and pairing.is_short[easy].all():
        loaded = loaded[:0]  # one reason covers them all

    def extent(size: int) -> str:
        return "" if size == _size(finding) else f" on {size:,} of {_size(finding):,} instances"

    if len(loaded):
        share = min(pairing.loading[loaded].sum() / pairing.times[loaded].sum(), 1)
        yield f"loading is {share:.0%} of the time{extent(len(loaded))}"
    if short := len(easy) - len(loaded):
        where = f" on {short:,} more" if len(loaded) else extent(short)
        yield f"runs take under {1000 * finding.comparison.clock.telling:g} ms{where}"
    if finding.solved_lead or not pairing.both_solved[finding.evidence].all():
        yield _solved(finding)
    if size := len(finding.evidence):
        time = text.bounded_share(finding.time_ratio, "the time")
        yield f"on the {size:,} compared, {time}, which does not settle it"


def _no_evidence(finding: Finding) -> str:
    if finding.pairing.lacks_times:
        return f"an external solver does not report its {finding.comparison.clock.label}"
    if finding.pairing.neither_solved[finding.rows].sum() == _size(finding):
        return "neither solver finished any instance"
    return f"nothing to compare; {next(_left_out(finding))}"


def _other_measures(finding: Finding, by_measure: Mapping[str, Finding]) -> Iterator[str]:
    leanings = []
    for measure, other in by_measure.items():
        if other.outcome == finding.outcome or not len(other.evidence):
            continue
        time = text.bounded_share(other.time_ratio, "the time")
        if {finding.outcome, other.outcome} == {PAYS, LOSES}:
            yield f"with --measure {measure} the verdict is reversed: it {other.outcome}, at {time}"
        elif other.outcome in (PAYS, LOSES):
            yield f"with --measure {measure} it {other.outcome}, at {time}"
        elif _leans_otherwise(finding, other):
            leanings.append(f"with --measure {measure} it takes {time}, which is {other.outcome}")
    yield from leanings[-1:]


def _leans_otherwise(finding: Finding, other: Finding) -> bool:
    if finding.outcome in (PAYS, LOSES):
        return other.ties or bool(finding.differences.mean() * other.differences.mean() < 0)
    return finding.outcome == TOO_EASY and other.outcome == UNCLEAR and abs(other.differences.mean()) > math.log(2)


def _unlike(finding: Finding) -> Iterator[str]:
    """What else than the consistency the difference may be due to."""
    comparison, rows, pair = finding.comparison, finding.run_by_both, finding.pairing.pair
    differences: dict[str, None] = {}
    is_about_consistency = False
    for setups in dict.fromkeys(map(tuple, comparison.setups[rows][:, pair])):
        own, baseline = map(json.loads, setups)
        if is_external(own) or is_external(baseline):
            if not (is_external(own) and is_external(baseline)) or own.get("preset", 0) != baseline.get("preset", 1):
                yield "an external program takes part, so they may differ in far more than the consistency"
                return
            is_about_consistency = True  # for all that we know of its arguments
        is_about_consistency |= differ_in_consistency(own, baseline)
        for key in other_differences(own, baseline):
            differences[f"{key} ({_spelt(own.get(key))} against {_spelt(baseline.get(key))})"] = None
    limits = np.nan_to_num(comparison.time_limit[rows][:, pair], nan=np.inf)
    if (limits[:, 0] != limits[:, 1]).any():
        differences["the time limit"] = None
    if differences:
        opening = "more than the consistency:" if is_about_consistency else "other things than the consistency:"
        yield printable(f"they differ in {opening} {text.listed(list(differences))}")


def _apart(finding: Finding) -> Iterator[str]:
    sweeps = finding.comparison.sweeps[finding.evidence][:, finding.pairing.pair]
    if size := (sweeps[:, 0] != sweeps[:, 1]).sum():
        yield f"on {size:,}, the two ran in different sweeps, so a change in the machine's speed counts too"


def _spelt(value: Any) -> str:
    return value if isinstance(value, str) else "none" if value is None else json.dumps(value, ensure_ascii=False)

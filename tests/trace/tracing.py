"""Traces a run, and checks what must hold of every trace."""

from collections import Counter

from click.testing import CliRunner

from cspbench.cli import main
from cspbench.model.variables import Domain
from cspbench.runner.run.run import Run
from cspbench.solver.settings import Limits, Settings
from cspbench.trace.events import as_event
from cspbench.trace.run import Trace, Tracer
from tests.shared import ROOT

QUEENS = ROOT / "instances/puzzles/queens-4.xml"
CLASSROOM = ROOT / "configs/classroom.yaml"


def cspbench(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def written(folder, variables, constraints, objective=""):
    path = folder / "instance.xml"
    path.write_text(
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}"><variables>{variables}</variables>'
        f"<constraints>{constraints}</constraints>{objective and f'<objectives>{objective}</objectives>'}</instance>",
        encoding="utf-8",
    )
    return path


def traced(source, **settings):
    steps = []
    tracer = Tracer(Run(source, Settings().updated(settings), Limits()), lambda _, s: steps.append(s), 10**6, False)
    tracer.run.solve()
    return Trace(tracer, steps)


class Replay:
    """Keeps the domains from the JSON events alone, as docs/guides/trace.md tells a user to."""

    def __init__(self, instance):
        self.instance = instance
        self.branch = [(0, {x.name: x.domain for x in instance.variables})]

    @property
    def domains(self):
        return self.branch[-1][1]

    def take(self, event):
        if event["event"] == "decide":
            assert event["parent"] == self.branch[-1][0]
            self.branch.append((event["node"], dict(self.domains)))
            value = self._present(event["variable"], [event["value"]])
            left = self.domains[event["variable"]] - value
            self.domains[event["variable"]] = value if event["operator"] == "=" else left
        elif event["event"] == "remove":
            self.domains[event["variable"]] -= self._present(event["variable"], event["values"])
        elif event["event"] == "backtrack":
            assert event["levels"] > 0
            del self.branch[-event["levels"] :]
        assert (event["node"], event["depth"]) == (self.branch[-1][0], len(self.branch) - 1)

    def _present(self, name, values):
        if self.instance.by_name[name].symbolic:
            values = map(self.instance.symbols.index, values)
        named = Domain(tuple(map(int, v.split(".."))) if isinstance(v, str) else (v, v) for v in values)
        assert named.size
        assert not (named - self.domains[name]).size
        return named


def checked_events(source, settings=None, verbose=True, **given):
    """The events and the record. The tree and the work are `solve`'s, and the events give the solver's domains."""
    settings = (settings or Settings()).updated(given)
    events, replays = [], []

    def take(instance, step):
        replays[:] = replays or [Replay(instance)]
        if event := as_event(instance, step):
            if event["event"] in ("decide", "solution"):
                assert list(replays[0].domains.values()) == run.solver.domains()
            replays[0].take(event)
            events.append(event)

    tracer = Tracer(Run(source, settings, Limits()), take, 10**6, verbose)
    run = tracer.run
    record, plain = run.solve(), Run(source, settings, Limits()).solve()
    if run.fault:
        raise run.fault
    for name in ("status", "nodes", "failures", "solutions", "solution", "objective", "groups"):
        assert getattr(record, name) == getattr(plain, name), name
    counts = Counter(event["event"] for event in events)
    assert (counts["decide"], counts["fail"], counts["solution"]) == (plain.nodes, plain.failures, plain.solutions)
    assert all(event.get("cause") != "unknown" for event in events)
    return events, plain


def of_kind(events, kind):
    return [event for event in events if event["event"] == kind]

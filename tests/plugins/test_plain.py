"""Plugins in plain Python."""

import re

import pytest

import cspbench
from cspbench.model.comparison import AllDifferent
from cspbench.model.conditions import Condition
from cspbench.model.counting import Sum
from cspbench.model.expressions import Call
from cspbench.model.variables import Domain
from cspbench.solver.plugins.parameters import KINDS
from tests.plugins.using import code_on, searched_networks, verdict
from tests.profile.building import profiled, triangle, written
from tests.shared import ROOT
from tests.strong.building import clique, variables

RPC, SAC, LARGEST = code_on("guides/plugins-python.md")


class Idle(cspbench.Consistency):
    def propagate(self, changed):
        pass


def permutation(size):
    instance, *x = variables(**{f"x{i}": range(size) for i in range(size)})
    instance.constraints.append(AllDifferent(x))
    return instance


@pytest.mark.parametrize(("code", "level"), [(RPC, "rpc"), (SAC, "sac")], ids=["rpc", "sac"])
def test_the_pages_consistencies_reach_their_levels(code, level):
    for _ in range(2):  # as a notebook's cell may be
        exec(code, {})
    assert verdict(f"my-{level}", level, networks=15).fault is None


def test_the_pages_order_takes_the_largest_domain():
    exec(LARGEST, {})
    instance, x, y = variables(x=range(2), y=range(3))
    instance.add_function([x, y], lambda a, b: a != b)
    assert cspbench.solve(instance, var_order="largest").solution == {"x": 1, "y": 0}


def test_a_class_stands_for_its_name():
    class Sac(Idle):
        pass

    class Highest(cspbench.ValOrder):
        def select(self, x):
            return self.bounds(x)[1]

    groups = [{"select": {"ids": "#1"}, "consistency": {"name": "singleton", "of": Idle}}]
    record = cspbench.solve(clique(3, 3), consistency=Sac, val_order=Highest, groups=groups)
    assert [each["consistency"] for each in record.groups] == ["singleton:of=idle", "my-sac"]
    assert (record.settings["val_order"], record.solution["x0"]) == ("highest", 2)


def test_a_registered_class_keeps_its_registration_after_another_takes_the_name():
    class First(Idle):
        def setup(self):
            self.count("depth", self.options["depth"])

    cspbench.register_consistency("mine", First, options={"depth": 7})
    cspbench.register_consistency("mine", type("Second", (Idle,), {}))
    assert "depth" not in cspbench.solve(clique(2, 2), consistency="mine").groups[0]
    assert cspbench.solve(clique(2, 2), consistency=First).groups[0]["depth"] == 7


def test_a_cell_follows_backtracking_and_probes():
    class Remembering(cspbench.Consistency):
        def setup(self):
            self.sizes = self.cell(None)

        def propagate(self, changed):
            now = {x: self.size(x) for x in self.variables}
            before = self.sizes.value
            assert before is None or {x for x in now if now[x] != before[x]} == set(changed)
            assert before is None or all(now[x] <= before[x] for x in now)
            self.sizes.value = now
            x = self.variables[0]
            assert self.probe(None, x, self.values(x)[0])
            self.sizes.value = "on trial"
            assert not self.remove(x, self.values(x)[0])
            self.undo()
            assert self.sizes.value is now

    assert cspbench.solve(clique(4, 4), consistency=Remembering, all=True).solutions == 24


def test_weights_are_those_of_wdeg():
    class Watching(cspbench.VarOrder):
        def select(self):
            totals.append(sum(c.weight for c in self.constraints) - len(self.constraints))
            return next(x for x in self.variables if self.size(x) > 1)

    totals = []
    record = cspbench.solve(searched_networks()[0], var_order=Watching, all=True)
    assert totals == sorted(totals)
    assert 0 == totals[0] < totals[-1] <= record.failures


def test_a_long_all_different_is_taken_on_request_and_the_warning_says_so():
    class Curious(Idle):
        def setup(self):
            kinds.extend(c.kind for c in self.constraints)

    kinds, groups = [], [{"select": {"kind": "allDifferent"}, "consistency": "mine"}]
    cspbench.register_consistency("mine", Curious)
    (warning,) = cspbench.propagate(permutation(9), groups=groups).warnings
    assert "takes no constraint" in warning and "allDifferent on 9 variables" in warning and 'takes="any"' in warning
    cspbench.register_consistency("mine", Curious, takes="any")
    assert (cspbench.propagate(permutation(9), groups=groups).warnings, kinds) == ([], ["allDifferent"])


@pytest.mark.parametrize(
    ("groups", "reason"),
    [
        ([("intension", "sac")], "its selector matches none"),
        ([("allDifferent", "sac"), ("allDifferent", "ac3")], "earlier groups have taken all that it could"),
        ([("allDifferent", "maxrpc")], "its selector matches 1, but it takes only binary constraints"),
    ],
)
def test_a_group_that_takes_nothing_says_why(groups, reason):
    stated = [{"select": {"kind": kind}, "consistency": name} for kind, name in groups]
    (warning,) = cspbench.propagate(permutation(3), groups=stated).warnings
    assert warning == f"group {len(groups)} ({groups[-1][1]}) takes no constraint: {reason}"


@pytest.mark.parametrize("kind", KINDS)
def test_a_propagator_of_each_kind_gets_the_documented_parameters(kind, tmp_path):
    class Lazy(cspbench.Propagator):
        def setup(self):
            (tmp_path / " ".join(["has", *sorted(self.parameters)])).touch()

        def propagate(self, changed):
            pass

    cspbench.register_propagator("lazy", Lazy, kind=kind)
    assert verdict("lazy", networks=6).fault is None
    (row,) = re.findall(
        rf"^\| (?:`\w+`, )?`{kind}`[^|]*\|(.*\|.*)\|$", (ROOT / "docs/reference/plugins.md").read_text(), re.M
    )
    assert [path.name.split()[1:] for path in tmp_path.iterdir()] == [sorted(re.findall(r"`(\w+)`", row))]


def test_terms_become_variables_and_conditions_pairs():
    class Noting(cspbench.Propagator):
        def propagate(self, changed):
            operator, operand = self.parameters["condition"]
            seen.append(([self.values(x) for x in self.parameters["terms"]], self.parameters["coefficients"]))
            seen.append((operator, operand if operator == "in" else self.values(operand)))
            self.keep_between(self.variables[0], -(10**30), 10**30)

    seen = []
    instance, x = variables(x=[1, 3])
    instance.constraints.append(Sum([x, 4, Call("mul", (x, x))], [1, 2, 3], Condition("le", 99)))
    instance.constraints.append(Sum([x], [1], Condition("in", Domain([(0, 1), (3, 5)]))))
    cspbench.register_propagator("noting", Noting, kind="SUM")
    cspbench.propagate(instance, consistency="noting")
    assert seen == [([[1, 3], [4], [1, 9]], [1, 2, 3]), ("le", [99]), ([[1, 3]], [1]), ("in", [(0, 1), (3, 5)])]


@pytest.mark.parametrize(
    ("register", "message"),
    [
        (lambda: cspbench.register_consistency("sac", Idle), "built-in"),
        (lambda: cspbench.register_consistency("mine", Idle, takes="all"), "takes must be one of"),
        (lambda: cspbench.register_var_order("mine", Idle), "subclass of cspbench.VarOrder"),
        (lambda: cspbench.register_var_order("dom", cspbench.VarOrder), "built-in"),
        (lambda: cspbench.register_propagator("mine", cspbench.Propagator, kind="alldiff"), "allDifferent"),
        (lambda: cspbench.solve(clique(2, 2), consistency=cspbench.Propagator), "register_propagator"),
        (lambda: cspbench.solve(clique(2, 2), consistency=int), "subclass"),
    ],
)
def test_a_wrong_registration_is_one_message(register, message):
    with pytest.raises(cspbench.CspbenchError, match=message):
        register()


@pytest.mark.parametrize("key", ["consistency", "preprocess"])
@pytest.mark.parametrize("code", [SAC, RPC.replace("a, constraints[0])", "a)")], ids=["probing", "naming none"])
def test_a_profile_keeps_a_plugin_that_names_no_constraint_for_its_removals(tmp_path, code, key):
    (tmp_path / "mine.py").write_text(code.replace("my-sac", "mine").replace("my-rpc", "mine"))
    config = {"plugins": ["mine.py"], "time_limit": 30, "solvers": {"M": {key: "mine"}}}
    result, _, _ = profiled(tmp_path, written(tmp_path, 3, triangle(0, works=True)), config)
    assert "went beyond arc consistency" in result.output

"""The Python interface, and the examples of docs/reference/python.md."""

import re
import threading

import pytest

import cspbench
from cspbench.verification import networks, reference
from tests.shared import ROOT

PAGE = (ROOT / "docs/reference/python.md").read_text()
EXAMPLES = re.findall(r"```python\n(.*?)```", PAGE, re.S)


def booleans(count):
    instance = cspbench.Instance()
    for i in range(count):
        instance.add_table([instance.add_variable(f"x{i}", range(2))], [(0,), (1,)])
    return instance


def test_the_docs_list_every_public_name():
    assert all(getattr(cspbench, name) and f"`{name}" in PAGE for name in cspbench.__all__)


def test_the_model_example():
    namespace = {}
    exec(EXAMPLES[0], namespace)
    assert [(each["consistency"], each["constraints"]) for each in namespace["record"].groups] == [
        ("maxrpc", 1),
        ("ac", 2),
    ]


def test_a_consistency_that_removes_nothing_still_finds_exactly_the_solutions():
    class Lazy(cspbench.Consistency):
        def propagate(self, changed):
            seen.add(self.options["depth"])

    seen = set()
    cspbench.register_consistency("Lazy", Lazy, options={"depth": 2})
    for instance in (networks.tables(0), networks.odd(1)):
        assert cspbench.solve(instance, consistency="lazy:depth=3", all=True).solutions == len(
            reference.solutions(instance)
        )
    assert seen == {3}


def test_a_consistency_finds_the_constraints_on_a_variable():
    class Curious(cspbench.Consistency):
        def propagate(self, changed):
            degrees.update({x.name: len(self.constraints_on(x)) for x in self.variables})

    degrees, instance = {}, cspbench.Instance()
    x, y, z = (instance.add_variable(name, range(2)) for name in "xyz")
    instance.add_table([x, y], [(0, 1)])
    instance.add_table([y, z], [(1, 0)])
    cspbench.register_consistency("curious", Curious)
    cspbench.propagate(instance, consistency="curious")
    assert degrees == {"x": 1, "y": 2, "z": 1}


def test_a_users_exception_reaches_the_user():
    instance = booleans(2)
    instance.add_function(instance.variables, lambda a, b: {}["missing"])
    with pytest.raises(KeyError):
        cspbench.solve(instance)


def test_a_wrong_solution_is_never_an_answer():
    instance, answers = booleans(1), iter([True, True])
    instance.add_function(instance.variables, lambda a: next(answers, False), name="fickle")
    with pytest.raises(cspbench.CspbenchError, match=r"wrong solution.*'fickle'"):
        cspbench.solve(instance)


def test_the_last_of_many_solutions_is_checked():
    instance, calls = booleans(11), []
    instance.add_function(instance.variables[:1], lambda a: calls.append(a) or len(calls) <= 2 + 1000)
    with pytest.raises(cspbench.CspbenchError, match="wrong solution"):
        cspbench.solve(instance, all=True)


def test_a_node_limit_keeps_the_count_so_far():
    record = cspbench.solve(booleans(10), all=True, node_limit=11)
    assert (record.status, record.nodes, record.solutions) == ("NODELIMIT", 11, 2)
    assert cspbench.solve(booleans(10), node_limit=10).status == "SAT"


def test_a_time_limit_holds_in_any_thread():
    records = []
    thread = threading.Thread(target=lambda: records.append(cspbench.solve(booleans(50), all=True, time_limit=0.3)))
    thread.start()
    thread.join()
    assert records[0].status == "TIMEOUT"
    assert records[0].solutions > 0


def test_a_time_limit_ends_a_users_endless_function():
    def endless(a):
        while True:
            pass

    instance = booleans(1)
    instance.add_function(instance.variables, endless)
    assert cspbench.solve(instance, time_limit=0.1).status == "TIMEOUT"


def test_unconstrained_variables_are_left_out():
    instance = booleans(2)
    instance.add_variable("free", [7, 4])
    record = cspbench.solve(instance, all=True)
    assert (record.solutions, record.unconstrained, record.solution["free"], record.values) == (4, 1, 4, 6)


def test_what_a_consistency_cannot_take_is_counted():
    instance = networks.tables(1)
    binary = sum(len(each.scope) == 2 for each in instance.constraints)
    groups = [{"select": {"arity": 9}, "consistency": "str2"}]
    record = cspbench.solve(instance, consistency="maxrpc", groups=groups)
    taken = {each["consistency"]: each for each in record.groups}
    assert taken["maxrpc"]["constraints"] == binary
    assert taken["ac"]["constraints"] == taken["ac"]["fallback"] == len(instance.constraints) - binary > 0
    assert "group 1 (str2) takes no constraint: its selector matches none" in record.warnings


def test_the_tree_key_is_shared_by_equal_closures_only():
    def tree(**stated):
        return cspbench.solve(networks.binary(1), **{"var_order": "dom/ddeg"} | stated).tree

    assert tree() == tree(consistency="ac3rm") == tree(consistency="str2", seed=3)
    assert len({tree(), tree(consistency="maxrpc"), tree(branching="d-way"), tree(preprocess="maxrpc"), None}) == 5
    assert tree(consistency="lmaxrpc") is tree(var_order="dom/wdeg") is tree(preprocess="lmaxrpc") is None


def test_preprocess_keeps_only_its_removals():
    instance = cspbench.load(ROOT / "tests" / "cases" / "closures" / "maxrpc-over-pic-4.xml")
    once, maintained = (cspbench.solve(instance, **{key: "maxrpc"}) for key in ("preprocess", "consistency"))
    assert once.values_removed == maintained.values_removed > cspbench.solve(instance).values_removed
    assert [(each["consistency"], "preprocess" in each) for each in once.groups] == [("maxrpc", True), ("ac", False)]

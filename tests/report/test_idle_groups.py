"""Which groups of a run took nothing."""

import pytest

import cspbench
from cspbench.report.idle import idle_groups
from tests.strong.building import clique


def test_a_record_tells_two_groups_of_one_consistency_apart_without_its_warnings():
    groups = [{"select": {"arity": arity}, "consistency": "rpc"} for arity in (2, 3)]
    record = cspbench.solve(clique(4, 3), groups=groups)
    assert record.config_groups == [{"consistency": "rpc", "constraints": 6}, {"consistency": "rpc", "constraints": 0}]
    assert idle_groups(record.config_groups, record.groups, record.settings, []) == "rpc"
    assert idle_groups(record.config_groups[:1], record.groups, record.settings, record.warnings) == ""


@pytest.mark.parametrize("reason", ["", ": its selector matches 2, but it takes only binary constraints"])
def test_an_older_records_warning_is_read_with_or_without_its_reason(reason):
    assert idle_groups(None, [], {}, [f"group 2 (rmc:m=3) takes no constraint{reason}"]) == "rmc:m=3"


def test_an_orders_counters_are_no_idle_group():
    entry = {"consistency": "mine", "constraints": 0}
    assert idle_groups(None, [entry], {}, [])
    assert not idle_groups(None, [entry | {"order": "var_order"}], {}, [])

"""Verdicts on made-up sweeps, where the truth is known."""

import pytest

import cspbench
from cspbench.catalogue import describe
from cspbench.report.assemble import Choices, Report
from cspbench.report.study import load_study
from cspbench.report.tables.plain import as_markdown
from tests.report.sweeps import TIMEOUT, named_rows, report_of, rows, run, series, store, verdicts


def phases(parse, init, search, select=0.0, root=0.0, nodes=10):
    stated = {"cpu_parse": parse, "cpu_init": init + select, "cpu_select": select, "cpu_search": search}
    return stated | {"cpu_preprocess": root, "cpu": parse + init + select + root + search, "nodes": nodes}


def test_each_verdict_with_its_reason(tmp_path):
    runs = [
        *series("gain", 12, lambda k: {"cpu": 0.3 * (1 + k), "nodes": 99}),
        *series("loss", 12, lambda k: {"cpu": 1.395 * (1 + k), "nodes": 449}),
        *series("mixed", 12, lambda k: {"cpu": (2, 0.5)[k % 2] * (1 + k), "nodes": 999}),
        *series("level", 30, lambda k: {"cpu": 0.95 * (1 + k), "nodes": 999}),
        *series("lone", 1, lambda k: {"cpu": 0.1}),
        *series("short", 30, lambda k: {"cpu": 0.01}, lambda k: {"cpu": 0.03}),
        *series("hard", 12, lambda k: TIMEOUT, lambda k: TIMEOUT),
        *series("broken", 12, lambda k: {"status": "ERROR"}),
        *series("cut", 12, lambda k: {"status": "NODELIMIT", "cpu": 0.1}),
    ]
    found = verdicts(tmp_path, runs)
    assert {name: each["verdict"] for name, each in found.items() if each["verdict"] != "unclear"} == {
        "gain": "pays",
        "loss": "loses",
        "short": "too easy",
    }
    assert [name for name, each in found.items() if each["ties"] == "true"] == ["level"]
    assert found["loss"]["why"] == (
        "1.4 times the time (1.3 to 1.5). "
        "It visits 0.45 of the nodes (0.43 to 0.47) at 3.1 times the cost of a node (3.0 to 3.3)."
    )
    assert [found["gain"][key] for key in ("faster", "time ratio", "node ratio", "node cost ratio")] == [
        12,
        0.3,
        0.1,
        3,
    ]
    for ratio in ("time ratio", "node ratio", "node cost ratio"):
        assert found["gain"][f"{ratio} low"] < found["gain"][ratio] < found["gain"][f"{ratio} high"]
    reasons = {
        "mixed": "Faster on 6, by a factor of 2.0, and slower on 6, by a factor of 2.0",
        "level": "no difference beyond the noise",
        "lone": "Too few to tell: about 8 more instances",
        "cut": "node limit",
    }
    reasons |= {"short": "under 50 ms", "hard": "Neither", "broken": "fault"}
    assert all(words in found[name]["why"] for name, words in reasons.items())


def test_the_columns_of_earlier_releases_keep_their_places(tmp_path):
    header = rows(report_of(store(tmp_path, series("p", 1, lambda k: {}))).tables["verdict"])[0]
    assert ",".join(header[:12]) == (
        "series,solver,verdict,instances,compared,faster,slower,time ratio,node ratio,node cost ratio,p,why"
    )


def test_a_tie_is_printed_as_no_difference_and_python_gets_a_boolean(tmp_path):
    runs = series("p", 12, lambda k: {"cpu": 1.0 + k}) + series("q", 3, lambda k: {"cpu": 1.0 + k})
    report = cspbench.report(store(tmp_path, runs), write=False)
    table = report.tables["verdict"]
    assert (table["verdict"].tolist(), table["ties"].tolist()) == (["unclear"] * 2, [True, False])
    assert table["ties"].dtype == bool
    assert "B: no difference on p; unclear on q." in repr(report)


def test_timeouts_are_evidence(tmp_path):
    runs = [
        *series("rescued", 9, lambda k: {"cpu": 20.0 + k}, lambda k: TIMEOUT),
        *series("stuck", 9, lambda k: {"status": "MEMOUT", "cpu": 0.5}),
        *series("brink", 20, lambda k: {"cpu": 97.0}, lambda k: TIMEOUT),
        # Far faster on the easy ones, but it alone misses the hardest.
        *series("brittle", 20, lambda k: TIMEOUT if k == 19 else {"cpu": 0.1 * (1 + k)}),
    ]
    found = verdicts(tmp_path, runs)
    assert [(found[name]["verdict"], found[name]["ties"]) for name in ("rescued", "stuck", "brink", "brittle")] == [
        (verdict, "false") for verdict in ("pays", "loses", "unclear", "unclear")
    ]
    assert found["rescued"]["why"].startswith("Solves 9 of 9 against 0. With twice the limit for a miss, 0.12 of")
    assert "On 20, the answer came just before the limit" in found["brink"]["why"]
    assert "solves fewer; while that lasts, more instances will not settle it" in found["brittle"]["why"]


def test_a_solver_that_fails_on_instances_does_not_pay(tmp_path):
    found = verdicts(tmp_path, series("p", 20, lambda k: {"status": "ERROR"} if k < 10 else {"cpu": 0.1}))["p"]
    assert (found["verdict"], found["p"] < 0.05) == ("unclear", True)
    assert found["why"].startswith("Solves 10 of 20 against 20. On the 10 compared, 0.0066 of the time")
    assert "ended in a fault" in report_of(tmp_path).methods.as_text()


def test_a_limit_shorter_than_the_others_time_gives_no_ratio(tmp_path):
    found = verdicts(tmp_path, series("p", 12, lambda k: TIMEOUT | {"time_limit": 0.4, "cpu": 0.4}))["p"]
    assert (found["compared"], found["time ratio"]) == (0, "")
    assert "12 that one solved after the other's shorter limit" in found["why"]


def test_contradicted_answers_are_flagged_in_the_sentence(tmp_path):
    found = verdicts(tmp_path, series("p", 12, lambda k: {"status": "UNSAT" if k < 3 else "SAT", "cpu": 0.1}))["p"]
    assert found["why"].startswith("Do not quote this: its answer is contradicted on 3,")
    assert "contradicts 3 of the answers" in report_of(tmp_path).methods.as_text()


def test_many_small_gains_are_not_hidden_by_one_huge(tmp_path):
    runs = series("p", 20, lambda k: {"cpu": 0.001 if k == 19 else 0.8 * (1 + k)})
    assert verdicts(tmp_path, runs)["p"]["verdict"] == "pays"


def test_a_little_slower_on_most_and_far_faster_on_a_few_says_both(tmp_path):
    found = verdicts(tmp_path, series("p", 200, lambda k: {"cpu": (0.01 if k % 4 == 0 else 1.3) * (1 + k)}))["p"]
    assert (found["verdict"], found["p"]) == ("unclear", 0)
    assert "Faster on 50, by a factor of 100, and slower on 150, by a factor of 1.3." in found["why"]


def test_the_instances_that_it_asks_for_settle_it_and_one_fewer_does_not(tmp_path):
    def found(size):
        return verdicts(tmp_path, series("p", size, lambda k: {"cpu": 0.5 * (1 + k)}))["p"]

    needed = int(found(3)["instances needed"])
    assert [found(3 + more)["verdict"] for more in (needed - 1, needed)] == ["unclear", "pays"]
    assert [found(3 + more)["fragile"] for more in (needed - 1, needed, needed + 1)] == ["false", "true", "false"]


def test_the_one_instance_that_carries_a_verdict_is_named(tmp_path):
    runs = series("p", 30, lambda k: {"cpu": (0.2 if k == 7 else 0.93) * (1 + k)})
    found = verdicts(tmp_path, runs)["p"]
    assert (found["verdict"], found["fragile"]) == ("pays", "true")
    assert "Fragile: without p-7 it would not be settled." in found["why"]
    assert verdicts(tmp_path, [each for each in runs if each["instance"] != "p-7"])["p"]["verdict"] == "unclear"


def test_series_too_small_alone_can_settle_it_together_or_as_a_group(tmp_path):
    runs = [each for number in range(10) for each in series(f"s{number}", 1, lambda k: {"cpu": 0.5})]
    report = report_of(store(tmp_path, runs))
    ((solver, _, by_verdict, pooled),) = report.findings.headlines
    assert (solver, list(by_verdict), pooled.verdict) == ("B", ["unclear"], "pays")
    assert len(rows(report.tables["verdict"])) == 1 + 10
    assert "at least 9 instances here" in report.notes[0]
    assert "--group 's=s*'" in report.notes[0]
    grouped = report_of(tmp_path, groups=[("first", "s0-0"), ("rest", "s*")])
    found = [(row["series"], row["instances"], row["verdict"]) for row in named_rows(grouped.tables["verdict"])]
    assert found == [("first", 1, "unclear"), ("rest", 9, "pays")]
    assert cspbench.read_results(tmp_path)["series"].nunique() == 10
    assert len(cspbench.report(tmp_path, groups={"s": ["s[0-4]*", "s[5-9]*"]}, write=False).tables["verdict"]) == 1


def test_the_comparisons_are_the_experiments_whatever_is_chosen_or_has_run_yet(tmp_path):
    lucky = series("lucky", 6, lambda k: {"cpu": 0.1})
    others = [each for number in range(5) for each in series(f"s{number}", 6, lambda k: {"cpu": 1.0 + k})]
    assert verdicts(tmp_path / "alone", lucky)["lucky"]["verdict"] == "pays"
    assert verdicts(tmp_path / "chosen", lucky + others, series=["lucky"])["lucky"]["verdict"] == "unclear"
    running = report_of(store(tmp_path / "running", lucky, series=["lucky", "s0", "s1"]))
    assert named_rows(running.tables["verdict"])[0]["verdict"] == "unclear"


@pytest.mark.parametrize(
    ("own", "cause", "others"),
    [
        (phases(0.04, 0.87, 0.016), "mostly from set-up. Median times: set-up 0.87 s against 40 ms.", ("root",)),
        (
            phases(0.04, 0.04, 0.016, root=2),
            "mostly from root propagation. Median times: root propagation 2.0 s",
            ("set-up",),
        ),
        (phases(0.04, 0.04, 1.6), "mostly from search. It visits", ("set-up", "root")),
    ],
)
def test_the_sentence_names_the_phase_and_a_node_costs_only_search(tmp_path, own, cause, others):
    found = verdicts(tmp_path, series("p", 12, lambda k: own, lambda k: phases(0.04, 0.04, 0.01)))["p"]
    assert found["verdict"] == "loses"
    assert cause in found["why"]
    assert not any(phase in found["why"] for phase in others)
    assert found["node cost ratio"] == pytest.approx(own["cpu_search"] / 0.01)


def test_a_run_without_search_has_no_cost_of_a_node(tmp_path):
    runs = series("p", 12, lambda k: phases(0, 0.1, 0, root=0.1, nodes=0), lambda k: phases(0, 0.1, 5, nodes=999))
    found = verdicts(tmp_path, runs)["p"]
    assert (found["node ratio"], found["node cost ratio"]) == (0.001, "")
    assert "It needs no search on 12, and the baseline on none." in found["why"]


def test_a_limit_that_struck_before_search_is_told(tmp_path):
    stuck = TIMEOUT | {"cpu_parse": 1, "cpu_init": 99, "nodes": 0}
    found = verdicts(tmp_path, series("p", 8, lambda k: stuck, lambda k: phases(1, 1, 1)))["p"]
    assert "It hit the limit in set-up on 8." in found["why"]


def test_a_measure_that_would_reverse_the_verdict_is_named(tmp_path):
    runs = series("p", 12, lambda k: phases(0.1, 3, 0.1), lambda k: phases(0.1, 0.1, 1))
    whole, alone = (verdicts(tmp_path, runs, measure=measure)["p"] for measure in ("cpu", "search"))
    assert (whole["verdict"], alone["verdict"]) == ("loses", "pays")
    assert "With --measure search the verdict is reversed: it pays, at 0.10 of the time" in whole["why"]
    assert "--measure solve" not in whole["why"]
    assert "With --measure cpu the verdict is reversed: it loses" in alone["why"]


def test_loading_hides_a_gain_that_the_search_time_shows(tmp_path):
    runs = series("ehi", 6, lambda k: phases(0.2, 0.07, 0.00012), lambda k: phases(0.2, 0.03, 0.0074))
    whole, alone = (verdicts(tmp_path, runs, measure=measure)["ehi"] for measure in ("cpu", "search"))
    assert (whole["verdict"], alone["verdict"]) == ("too easy", "pays")
    assert whole["why"].startswith("Loading is 91% of the time.")
    assert "With --measure search it pays, at 0.016 of the time" in whole["why"]


def test_the_other_tables_follow_the_verdict_and_say_why_a_figure_differs(tmp_path):
    # Slower where both finish, but it alone solves most.
    runs = series("p", 40, lambda k: {"cpu": 2.0}, lambda k: {"cpu": 1.0} if k < 8 else TIMEOUT)
    tables = report_of(store(tmp_path, runs + series("q", 3, lambda k: {"cpu": 0.1}))).tables
    verdict = named_rows(tables["verdict"])[0]
    ratios = {row[1]: row[2] for row in rows(tables["series-ratios"]) if row[0] == "p"}
    assert (ratios["CPU"], ratios["both solved"], ratios["solved by one"], ratios["easy"]) == (2, 8, 32, 0)
    assert (ratios["verdict"], ratios["the verdict's ratio"]) == ("pays", verdict["time ratio"])
    for name in ("solved", "mean-cpu"):
        assert [row[-1] for row in rows(tables[name])[1:]] == [
            "a) All pay against A",
            "b) None is shown to pay or lose",
        ]


@pytest.mark.parametrize(("measure", "seconds"), [("cpu", 15), ("solve", 6), ("search", 4)])
def test_the_measure_reaches_the_tables_and_an_external_solver_stays_blank(tmp_path, measure, seconds):
    runs = [run("p-1", "A", **phases(1, 2, 2, select=8, root=2)), run("p-1", "X", cpu=3, settings={"preset": "ace"})]
    report = report_of(store(tmp_path, runs), measure=measure)
    external = 3 if measure == "cpu" else ""
    assert rows(report.tables["instances"])[1][-2:] == rows(report.tables["medians"])[1][-2:] == [seconds, external]
    assert [row[-1] for row in rows(report.tables["summary"])[1:]] == [seconds, external, external or seconds]
    assert any("X is unknown" in note for note in report.notes) == (measure != "cpu")
    assert ("CPU here is" in report.tables["medians"].caption) == (measure != "cpu")


def test_an_external_solvers_timeouts_do_not_count_where_its_times_cannot(tmp_path):
    external = {"settings": {"preset": "ace"}}
    runs = series("p", 20, lambda k: external | (TIMEOUT if k < 8 else {"cpu": 0.1}), lambda k: phases(0, 0, 9))
    found = verdicts(tmp_path, runs, measure="search")["p"]
    assert found["verdict"] == "unclear"
    assert found["why"].startswith("An external solver does not report its search time.")


def test_a_selector_is_not_charged_to_a_group_that_took_nothing(tmp_path):
    plain, group = {"consistency": "ac", "constraints": 9}, {"consistency": "fpwc", "constraints": 0}
    settings = {"consistency": "ac", "groups": [{"select": {"arity": 3}, "consistency": "fpwc"}]}
    runs = series(
        "p",
        20,
        lambda k: {"cpu": 1.27, "groups": [group, plain], "settings": settings},
        lambda k: {"cpu": 1.0, "groups": [plain], "settings": settings | {"groups": []}},
    )
    report = report_of(store(tmp_path, runs))
    (found,) = named_rows(report.tables["verdict"])
    assert (found["verdict"], found["why"][:26]) == ("unclear", "A group took no constraint")
    assert report.notes == ["In B, the group with fpwc took no constraint of 20 instances (p)."]
    timed = series("p", 20, lambda k: phases(0.1, 0.1, 1, select=0.4), lambda k: phases(0.1, 0.1, 1))
    found = verdicts(tmp_path, timed)["p"]
    assert found["verdict"] == "unclear"
    assert "On 20, only the selectors' time differs" in found["why"]


def test_differences_within_the_noise_are_ties_in_every_table(tmp_path):
    runs = series("p", 20, lambda k: {"cpu": 0.067}, lambda k: {"cpu": 0.068})
    runs += series("q", 20, lambda k: {"cpu": 10.5}, lambda k: {"cpu": 10.0})
    tables = report_of(store(tmp_path, runs)).tables
    assert not [name for name, table in tables.items() if "**" in as_markdown(table)]
    assert rows(tables["mean-cpu"])[1][-1] == "a) No difference"
    three = [run("p-1", solver, cpu=cpu) for solver, cpu in zip("ABC", (1.0, 1.05, 2.0), strict=True)]
    assert "| **1.00** | **1.05** | 2.00 |" in as_markdown(report_of(store(tmp_path, three)).tables["instances"])


def test_repeats_that_scatter_raise_the_noise(tmp_path):
    def repeated(factors):
        return [
            each | {"cpu": each["cpu"] * factor, "repeat": repeat}
            for each in series("p", 12, lambda k: {"cpu": 0.8 * (1 + k)})
            for repeat, factor in enumerate(factors)
        ]

    assert verdicts(tmp_path, repeated([0.99, 1, 1.01]))["p"]["verdict"] == "pays"
    assert verdicts(tmp_path, repeated([0.7, 1, 1.4]))["p"]["verdict"] == "unclear"


@pytest.mark.parametrize(
    ("baseline", "rival", "fair"),
    [
        ("ac", "lmaxrpc", "ac3rm for lmaxrpc"),
        ("str1", "rmc", "str2 for rmc"),
        ("maxrpc", "apc-maxrpc", "ac3bit for apc-maxrpc"),
        ("ac3rm", "lmaxrpc", None),
        ("maxrpc-bit", "apc-maxrpc", None),
        ("ac3", "ac3bit", None),
        ("ac", "a-plugin", None),
    ],
)
def test_a_baseline_that_is_not_the_fair_one_is_noted(tmp_path, baseline, rival, fair):
    runs = [run("p-1", name, settings={"consistency": each}) for name, each in (("A", baseline), ("B", rival))]
    notes = [each for each in Report(load_study([store(tmp_path, runs)]), Choices(), describe).notes if "fair" in each]
    assert [note.partition("fair baseline (")[2].partition(")")[0] for note in notes] == ([fair] if fair else [])


def test_costs_and_proofs(tmp_path):
    def reached(instance, solver, status, cost, sense="minimize"):
        history = [[0.5, cost]] if cost else []
        return run(instance, solver, status, objective=cost, sense=sense, costs=history, solutions=int(bool(cost)))

    runs = [
        *(reached("p-1", "A", "OPTIMUM", 5), reached("p-1", "B", "TIMEOUT", 5)),
        *(reached("p-2", "A", "TIMEOUT", 7, "maximize"), reached("p-2", "B", "TIMEOUT", 9, "maximize")),
        *(reached("p-3", "A", "TIMEOUT", None), reached("p-3", "B", "TIMEOUT", [1, 2])),
        *(run("p-4", "A"), run("p-4", "B")),
    ]
    report = report_of(store(tmp_path, runs))
    assert rows(report.tables["costs"]) == [
        ["solver", "instances", "with a solution", "best cost", "only its", "proved"],
        ["A", 3, 2, 1, 0, 1],
        ["B", 3, 3, 3, 2, 0],
    ]
    assert "| cost | 7 | **9** |" in as_markdown(report.tables["instances"])
    page = report.write(tmp_path / "report").read_text()
    assert all(f"plots/{name}.pdf" in page for name in ("time-to-best", "cost-against-time"))

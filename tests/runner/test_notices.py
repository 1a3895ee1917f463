"""What a sweep says while it runs, and at its end."""

import pytest

from cspbench.display import columns
from cspbench.runner import allowance
from cspbench.runner.sweep import machine
from tests.runner.sweeping import LEAST, LESS, Bench, mock, with_start_method

NEVER = {"command": ["sh", "-c", "echo s UNSATISFIABLE", "{instance}"]}


def test_a_warning_names_an_instance_and_is_counted(tmp_path):
    bench = Bench(tmp_path, {f"less-{number}.xml": LESS for number in (1, 2, 3)})
    output = bench.configure({"A": {"groups": [{"select": {"arity": 3}, "consistency": "str2"}]}}).sweep()
    assert [line for line in output.splitlines() if line.startswith("warning")] == [
        "warning: A on less-1.xml: group 1 (str2) takes no constraint: its selector matches none",
        "warning: A in 3 runs, first on less-1.xml: group 1 (str2) takes no constraint: its selector matches none",
    ]


def test_no_warning_is_lost_among_many(tmp_path):
    names = ["rpc", "pic", "nic", "maxrpc", "lmaxrpc", "ct", "mdd", "fpwc", "hostr", "rmc", "rpwc", "rpic"]
    groups = [{"select": {"arity": 3}, "consistency": name} for name in names]
    output = Bench(tmp_path).configure({"A": {"groups": groups}, "B": {"groups": groups[-1:] * 12}}).sweep()
    assert "warning: A and B in 2 runs, first on less.xml: group 12 (rpic) takes no constraint" in output
    assert output.count("takes no constraint") == 10
    assert "... and 13 more" in output


def test_a_dangling_link_is_named(tmp_path):
    bench = Bench(tmp_path).configure({"A": {}})
    (bench.instances / "gone.xml").symlink_to("nowhere.xml")
    assert "gone.xml is passed over: it links to nowhere.xml, which does not exist" in bench.sweep()
    assert len(bench.records()) == 1


@pytest.mark.parametrize(
    ("instance", "other", "alarm"),
    [
        (LESS, NEVER, "SAT against UNSAT: one.xml: SAT: A; UNSAT: B"),
        (LESS, mock("says", "d FOUND SOLUTIONS 2", all=True), "different solution counts"),
        (LEAST, {"command": ["sh", "-c", "echo o 2; echo s OPTIMUM FOUND", "{instance}"]}, "beaten optimum"),
    ],
)
def test_a_sweep_that_contradicts_itself_is_not_just_done(tmp_path, instance, other, alarm):
    bench = Bench(tmp_path, {"one.xml": instance}).configure({"A": {"all": instance == LESS}, "B": other})
    for output in (bench.sweep(), bench.sweep()):  # on resuming too
        assert f"ALARM {alarm}" in output
        assert "Done" not in output


def test_a_memory_limit_without_its_unit_is_doubted_once(tmp_path):
    bench = Bench(tmp_path).configure({"A": {}, "B": {}}, memory_limit=4)
    for flags in (["--dry-run"], []):
        assert bench.sweep(*flags).count("only 4 MiB; if you meant gibibytes, write 4GB") == 1


def test_wide_names_line_up(tmp_path):
    output = Bench(tmp_path).configure({"求解器": {}, "AC": {}}).sweep()
    assert [columns(line) for line in output.splitlines() if line.endswith("1 SAT")] == [15, 15]


def test_a_sweep_runs_under_forkserver(tmp_path):
    bench = Bench(tmp_path).configure({"A": {}, "M": mock("right")})
    with bench.start("--jobs", "2", extra=with_start_method(tmp_path, "forkserver")) as sweep:
        assert sweep.communicate(timeout=240)[0].count("1 SAT") == 2


CGROUPS = {
    "version 2, limited above us": (
        "0::/job/step",
        {"job/memory.max": 2**29, "job/step/memory.max": "max", "job/cpu.max": "50000 100000"},
    ),
    "version 1, in a container": (
        "4:memory:/docker/1\n3:cpu,cpuacct:/docker/1",
        {
            "memory/memory.limit_in_bytes": 2**29,
            "cpu,cpuacct/cpu.cfs_quota_us": 50000,
            "cpu,cpuacct/cpu.cfs_period_us": 100000,
        },
    ),
}


def in_cgroup(monkeypatch, folder, membership, files):
    for name, content in {"membership": membership, **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{content}\n")
    monkeypatch.setattr(allowance, "_MEMBERSHIP", folder / "membership")
    monkeypatch.setattr(allowance, "_CGROUPS", folder)


@pytest.mark.parametrize("name", CGROUPS)
def test_warnings_go_by_the_cgroup(monkeypatch, tmp_path, name):
    in_cgroup(monkeypatch, tmp_path, *CGROUPS[name])
    said = "\n".join(machine.shortcomings(1, 600))
    assert "this machine allows 512 MiB" in said
    assert "a CPU quota of 0.5" in said
    assert machine.description()["memory_mb"] == 512


def test_a_cgroup_without_limits_draws_none(monkeypatch, tmp_path):
    in_cgroup(monkeypatch, tmp_path, "0::/", {"memory.max": "max", "cpu.max": "max 100000"})
    assert (allowance.memory_mib() > 600, allowance.cpu_quota()) == (True, float("inf"))

"""Instances and runs for the profile's tests."""

import json
import random
from itertools import combinations, product

import yaml
from click.testing import CliRunner

from cspbench.cli import main
from cspbench.profile.entries import solver_entry
from cspbench.runner.run.run import Run
from cspbench.solver.profiling.instrument import Profiling
from cspbench.solver.settings import Limits, Settings


def measured(source, settings):
    """The run, and its entry."""
    profiling = Profiling()
    run = Run(source, settings, Limits(), instrument=profiling)
    run.solve()
    profiling.stop()
    assert run.record.status != "ERROR", run.record.message
    return run, solver_entry(run, profiling.phases)


def entry_of(instance, groups=(), **stated):
    return measured(instance, Settings(groups=groups).updated(stated))[1]


def total(rows, key):
    return sum(row[key] for row in rows)


def cspbench(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def profiled(folder, instance, config, *flags, exit_code=0):
    """The command's result, its profile and its suggested config. The config is a mapping."""
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    out = folder / "deep" / "out"
    result = cspbench("profile", instance, "--config", folder / "config.yaml", "--out", out, *flags)
    assert result.exit_code == exit_code, result.output
    suggested = yaml.safe_load((out / "suggested.yaml").read_text(encoding="utf-8"))
    return result, json.loads((out / "profile.json").read_text()), suggested


def table(scope, rows, attributes=""):
    tuples = "".join(f"({','.join(map(str, row))})" for row in rows)
    return f"<extension {attributes}><list>{' '.join(scope)}</list><supports>{tuples}</supports></extension>"


def triangle(first, works, attributes=("", "", "")):
    """Max-RPC removes x = 0 from one that works, where AC removes nothing. The other kind has the same measures."""
    x, y, z = (f"v[{first + i}]" for i in range(3))
    same = [(0, 0), (1, 1), (2, 2)]
    closing = [(0, 1), (1, 0), (2, 2)] if works else same
    return "".join(map(table, [(x, y), (y, z), (x, z)], [same, same, closing], attributes))


def random_clique(variables, values, allowed, seed):
    rng, pairs = random.Random(seed), list(product(range(values), repeat=2))
    return "".join(
        table([f"v[{x}]", f"v[{y}]"], sorted(rng.sample(pairs, allowed))) for x, y in combinations(variables, 2)
    )


def written(folder, variables, constraints, values=3):
    path = folder / "instance.xml"
    path.write_text(
        f'<instance format="XCSP3" type="CSP"><variables><array id="v" size="[{variables}]">0..{values - 1}</array>'
        f"</variables><constraints>{constraints}</constraints></instance>",
        encoding="utf-8",
    )
    return path

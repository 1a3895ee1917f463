"""Small stored sweeps, and a report's tables as plain rows."""

import csv
import io
import json

from cspbench.record import Record
from cspbench.report.assemble import Choices, Report
from cspbench.report.study import load_study
from cspbench.report.tables.plain import as_csv

TIMEOUT = {"status": "TIMEOUT", "cpu": 100}


def run(instance, solver, status="SAT", cpu=1.0, nodes=10, **fields):
    usual = {"series": instance.split("-")[0], "instance_sha256": f"sha of {instance}", "time_limit": 100, "host": "h"}
    return Record(instance=instance, solver=solver, status=status, cpu=cpu, nodes=nodes, **usual | fields).as_dict()


def store(directory, runs, **experiment):
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "runs.jsonl").write_text("".join(json.dumps(each) + "\n" for each in runs))
    if experiment:
        (directory / "experiment.json").write_text(json.dumps({"format": 1, **experiment}))
    return directory


def series(name, size, own, baseline=None):
    """`own` and `baseline` give the fields of B's and A's run on instance k."""
    baseline = baseline or (lambda k: {"cpu": 1.0 + k, "nodes": 999})
    return [
        run(f"{name}-{k}", solver, **fields(k)) for k in range(size) for solver, fields in (("A", baseline), ("B", own))
    ]


def report_of(*directories, solvers=(), series=(), groups=(), **choices):
    return Report(load_study(directories, solvers, series, groups), Choices(**choices))


def named_rows(table):
    header, *lines = rows(table)
    return [dict(zip(header, line, strict=True)) for line in lines]


def verdicts(directory, runs, **choices):
    """Of one solver, by series."""
    return {row["series"]: row for row in named_rows(report_of(store(directory, runs), **choices).tables["verdict"])}


def rows(table):
    """Through CSV, so that what is tested is what a user gets. The header comes first."""
    return [[_parsed(field) for field in row] for row in csv.reader(io.StringIO(as_csv(table)))]


def _parsed(field):
    try:
        return round(float(field), 4)
    except ValueError:
        return field

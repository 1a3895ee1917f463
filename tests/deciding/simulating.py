"""The real scheduler on made-up runs, which end in the order that their times would give on so many cores."""

import heapq
from itertools import count
from pathlib import PurePath

from cspbench.config.solvers import Config, InternalSolver
from cspbench.record import Record
from cspbench.runner.sweep.instances import InstanceFile
from cspbench.runner.sweep.plan import SweepPlan
from cspbench.solver.settings import Limits, Settings
from cspbench.tasks.deciding import Decider

LIMIT = 100


class Simulation:
    """`times[series][solver][k]` is a run's CPU time. The first solver is the baseline, and the order is that of k."""

    def __init__(self, times, cores=1):
        self.times, self.cores, self.records, self.told = times, cores, [], {}
        self.ever_stopped_at = set()
        names = list(next(iter(times.values())))
        config = Config("c", "c.yaml", {name: InternalSolver(name, Settings(), Limits(LIMIT)) for name in names})
        self.orders = {
            series: [
                InstanceFile("", f"{series}/{k}", series, f"{series}{k}", None, PurePath())
                for k in range(len(own[names[0]]))
            ]
            for series, own in times.items()
        }
        plan = SweepPlan(config, [each for order in self.orders.values() for each in order], {}, False)
        self.experiment = {"solvers": plan.settings, "series": sorted(times), "planned": plan.size}
        self.decider = Decider(plan, self.experiment, self.orders, (), lambda instance: instance, self._hear)

    def _hear(self, series, solver, standing):
        self.told[series, solver] = standing

    def run(self, budget=None):
        feed, under_way, now, ties = self.decider.jobs(budget), [], 0, count()
        while True:
            while len(under_way) < self.cores and (job := next(feed)):
                series, _, k = job.labels["instance"].partition("/")
                time = float(self.times[series][job.labels["solver"]][int(k)])
                record = Record(status="SAT" if time < LIMIT else "TIMEOUT", cpu=min(time, LIMIT), **job.labels)
                heapq.heappush(under_way, (now + record.cpu, next(ties), record.as_dict()))
            for own in self.decider.stops()["stopped"].values():
                self.ever_stopped_at.update(filter(None, own.values()))
            if not under_way:
                self.experiment["until_decided"] = self.decider.stops()
                return self
            now, _, record = heapq.heappop(under_way)
            self.records.append(record)
            self.decider.take(record)

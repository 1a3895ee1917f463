"""A sweep that stops each solver on a series once its verdict has fallen."""

from cspbench.display import counted, printable
from cspbench.report.text import listed
from cspbench.report.verdicts import OUTCOMES
from cspbench.runner.sweep.directory import SweepDirectory
from cspbench.runner.sweep.gathering import Gathering
from cspbench.runner.sweep.instances import InstanceFile
from cspbench.runner.sweep.sweep import Sweep
from cspbench.tasks.console import Console
from cspbench.tasks.deciding import Decider, Standing
from cspbench.tasks.running import Running

_ROOM = max(map(len, OUTCOMES))


class UntilDecided:
    """Making one checks that there are verdicts to wait for, and changes nothing."""

    def __init__(self, sweep: Sweep, store: SweepDirectory, gathering: Gathering, console: Console) -> None:
        self._sweep, self._console = sweep, console
        self._orders: dict[str, list[InstanceFile]] = {each.series: [] for each in sweep.plan.instances}
        for instance in gathering.in_seeded_order(sweep.plan.instances):
            self._orders[instance.series].append(instance)
        self._decider = Decider(sweep.plan, sweep.experiment, self._orders, store.records(), gathering.made, self._tell)

    def run(self, running: Running, budget: float | None) -> None:
        sweep, decider = self._sweep, self._decider
        sweep.experiment["until_decided"] = decider.stops()
        running.run(decider.jobs(budget), lambda record: decider.take(record.as_dict()))
        self._store_stops()
        if spared := sweep.experiment["until_decided"]["spared"]:
            self._console.say(f"The verdicts have spared {spared:,} of {counted(sweep.plan.size, 'run')}.")
        if still_open := [printable(f"{solver} on {series}") for series, solver in decider.open_questions()]:
            self._console.say(
                f"The budget is spent, with no verdict yet for {listed(still_open)}. The same command goes on."
            )

    def _tell(self, series: str, solver: str, standing: Standing) -> None:
        size = len(self._orders[series])
        extent = "all its" if standing.instances == size else f"{standing.instances:,} of"
        self._console.say(
            printable(f"  {standing.outcome:{_ROOM}}  {solver} on {series}, after {extent} {counted(size, 'instance')}")
        )
        self._store_stops()

    def _store_stops(self) -> None:
        self._sweep.experiment["until_decided"] = self._decider.stops()
        self._sweep.describe()

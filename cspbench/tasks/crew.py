"""For `status`: who is making a sweep's missing runs."""

from pathlib import Path

from cspbench.errors import CspbenchError
from cspbench.runner.slurm.submissions import Queue, Task
from cspbench.runner.sweep.presence import at_work


class Crew:
    """Those who are making the sweep's runs, or wait in Slurm's queue to."""

    def __init__(self, directory: Path) -> None:
        self.at_work = at_work(directory, "sweep", "shard")
        self.waiting: list[Task] = []
        self.cut_off: list[Task] = []
        self.last_jobs: list[str] = []
        self.doubt = ""
        try:
            self._ask(Queue(directory))
        except CspbenchError as error:
            self.doubt = str(error)
        self.runs = sum(each.activity.left_by_now(directory) for each in self.at_work)
        self.runs += sum(task.runs for task in self.waiting)
        retrying = [each.activity.retries_errors for each in self.at_work]
        self.retries_errors = any(retrying) or any(task.submission.facts.retries_errors for task in self.waiting)
        # One that has not said yet what it will make.
        self.takes_all = any(each.role == "sweep" and each.activity.left <= 0 for each in self.at_work)

    def _ask(self, queue: Queue) -> None:
        self.doubt = "" if queue.is_known else "Slurm is not installed here"
        self.at_work = queue.confirmed(self.at_work)
        begun = {each.task for each in self.at_work}
        self.waiting = [task for task in queue.tasks if task.id not in begun]
        self.cut_off, self.last_jobs = queue.cut_off, queue.last_jobs()

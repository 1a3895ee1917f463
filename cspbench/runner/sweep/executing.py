"""Hands jobs to this machine or to a cluster."""

import platform
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import count
from typing import Any, NamedTuple

from cspbench.record import Record
from cspbench.runner.sweep import cluster, machine
from cspbench.runner.sweep.job import Feed, Job, Result
from cspbench.runner.sweep.pool import run_locally


class Workers(NamedTuple):
    """So many `jobs` at a time on this machine, or else the cluster of a Dask `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None


@contextmanager
def executing(
    feed: Feed, workers: Workers, hosts: dict[str, Any], on_waiting: Callable[[], None]
) -> Iterator[Iterator[Result]]:
    """The results as they come. Their machines are added to `hosts`. `on_waiting` is for a cluster with no worker."""
    with ExitStack() as stack:
        if workers.scheduler:
            client = stack.enter_context(closing(cluster.connect(workers.scheduler)))
            if not cluster.threads(client):
                on_waiting()
            results = cluster.run_on_cluster(feed, client, hosts)
        else:
            hosts[platform.node()] = machine.description()
            results = run_locally(feed, machine.slots(workers.jobs))
        yield stack.enter_context(closing(results))


@contextmanager
def one_at_a_time() -> Iterator[Callable[[Job], Record]]:
    """A function that runs a job on this machine, and waits for it."""
    waiting: list[Job] = []

    def run(job: Job) -> Record:
        waiting.append(job)
        return next(results).record

    with closing(run_locally((waiting.pop() for _ in count()), machine.slots(1))) as results:
        yield run

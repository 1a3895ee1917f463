import gc
import os

import pytest

from cspbench.solver import registry
from cspbench.solver.sources import stale_sources
from tests.shared import CHROMIUM


def pytest_sessionstart(session):
    """An edited compiled module does nothing until it is rebuilt, so its tests would test the old one."""
    if stale := stale_sources():
        raise pytest.UsageError(f"the build is older than {', '.join(stale[:3])}: run scripts/test, which rebuilds")


def pytest_collection_finish(session):
    """The collector would walk the tests and the libraries again and again, and in each forked process too."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def plugin_cache(tmp_path_factory, worker_id):
    """One for all workers of a test run, and never the user's own."""
    root = tmp_path_factory.getbasetemp()
    os.environ["CSPBENCH_CACHE"] = str((root if worker_id == "master" else root.parent) / "cache")


@pytest.fixture(autouse=True)
def forget_registrations():
    before = {what: dict(shelf) for what, shelf in registry.shelves().items()}
    yield
    for what, shelf in registry.shelves().items():
        shelf.clear()
        shelf.update(before[what])


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("no Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])

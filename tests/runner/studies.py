"""An experiment in one file, run by the commands in its own folder."""

import json
from contextlib import chdir

from click.testing import CliRunner

from cspbench.cli import main
from tests.runner.sweeping import LESS

PLUGIN = """import cspbench


class Nothing(cspbench.Consistency):
    def propagate(self, changed):
        self.count("tries")


cspbench.register_consistency("nothing", Nothing, options={"k": 1})
"""


class Study:
    def __init__(self, folder, config=None, files=None):
        self.folder, self.results = folder, folder / "results" / "study"
        for name, content in {**({"study.yaml": config} if config else {}), **(files or {})}.items():
            self.write(name, content)

    def write(self, name, content=LESS):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(content)

    def edit(self, old, new, name="study.yaml"):
        text = (self.folder / name).read_text()
        assert old in text
        self.write(name, text.replace(old, new))

    def command(self, *arguments, exit_code=0):
        with chdir(self.folder):
            result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, env={"COLUMNS": "300"})
        assert result.exit_code == exit_code, result.output
        return result.output

    def sweep(self, *flags, exit_code=0):
        return self.command("sweep", "--config", "study.yaml", *flags, exit_code=exit_code)

    def records(self):
        return [json.loads(line) for line in (self.results / "runs.jsonl").read_text().splitlines()]

"""Follows docs/tutorial.md in an empty folder. Times vary, so of its output only the rest is compared.

To save time, it aims with only the first generator, and allows fewer instances.
"""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.shared import ROOT

PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def shell(commands, folder):
    script = f'cspbench() {{ "$PYTHON" -m cspbench "$@"; }}\npython3() {{ "$PYTHON" "$@"; }}\n{commands}'
    environment = os.environ | {"PYTHON": sys.executable, "PYTHONPATH": str(ROOT), "COLUMNS": "100"}
    result = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr
    return result.stdout


def test_the_commands_run_and_print_what_the_page_shows(tmp_path):
    printed = {}
    for language, content in BLOCKS:
        if language in ("yaml", "latex"):
            with (tmp_path / content.split()[1].rstrip(",")).open("a") as file:
                file.write(content.replace("count: 100", "count: 14"))
        elif language == "sh" and "cspbench" in content:
            command = re.findall(r"^cspbench (\w+)", content, re.MULTILINE)[-1]
            commands = content.splitlines()[0] if command == "generate" else content
            printed[command] = printed.get(command, "") + shell(commands, tmp_path)
        elif language == "text":
            shown = [line for line in content.splitlines() if line != "..."]
            untimed = shown if command in ("info", "list") else shown[:1] * (command == "report")
            assert set(untimed) <= set(printed[command].splitlines())
    assert "pays      eSTR2 on aim" in printed["report"]  # by a factor of ten, so on any machine
    assert printed.keys() == {"generate", "info", "list", "sweep", "report", "pack", "compare"}
    assert "0 kept, at most 84 to run" in printed["compare"] and "\nB reproduces A" in printed["compare"]
    assert (tmp_path / "review/original/report/plots/versus.pdf").exists()
    assert all((tmp_path / path).exists() for path in re.findall(r"`(results/.*?)`", PAGE))
    assert all((ROOT / "docs" / picture).exists() for picture in re.findall(r'<img src="(.*?)"', PAGE))

    if not (shutil.which("pdflatex") and shutil.which("bibtex")):
        pytest.skip("no pdflatex: all but the typesetting has passed")
    shell(next(content for _, content in BLOCKS if content.startswith("pdflatex")), tmp_path)
    log = (tmp_path / "paper.log").read_text(errors="replace")
    assert "undefined" not in log and "Overfull" not in log

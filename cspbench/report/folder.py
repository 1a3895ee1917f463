"""The directory that a report is written to."""

import re
from pathlib import Path

_LIST = ".written"
_OWN_FILE = re.compile(r"(tables|plots)/[A-Za-z0-9_.+-]+\.(csv|md|tex|png|pdf)")


class Folder:
    """Removes what the last report wrote here, and nothing else, so that no stale figure passes for a new one."""

    def __init__(self, root: Path) -> None:
        self.root = root
        for name in ("tables", "plots"):
            (root / name).mkdir(parents=True, exist_ok=True)
        self._list = root / _LIST
        if self._list.exists():
            for name in self._list.read_text(encoding="ascii", errors="replace").splitlines():
                if _OWN_FILE.fullmatch(name):
                    (root / name).unlink(missing_ok=True)
        self._list.write_text("")

    def claim(self, name: str) -> Path:
        with self._list.open("a", encoding="ascii") as file:
            file.write(f"{name}\n")
        return self.root / name

    def write(self, name: str, content: str) -> None:
        self.claim(name).write_text(content, encoding="utf-8")

"""Takes out of a packed sweep what would tell who made it: absolute paths, the user's name, and the hosts if asked."""

import getpass
import os
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

# The folders of an absolute path. Those of devices are the same everywhere.
_FOLDERS = re.compile(r"(?<![\w./*\])}>-])~?/(?!dev/)(?:[^\s/'\",;()]+/)+")
# These are in our own sentences too, and are nobody's name.
_NOBODY = ("root", "user", "admin", "runner", "guest", "test")


class Privacy:
    """`folder` is the config's. `arguments` has the new form of each rewritten argument of an external solver."""

    def __init__(self, folder: Path, hosts: Collection[str], anonymous: bool) -> None:
        self.arguments: dict[str, str] = {}
        places = {str(each) for own in (folder, Path.home()) for each in (os.path.abspath(own), own.resolve())}
        # A folder of one part, such as /data, could be a part of any relative path.
        self._places = sorted((each for each in places if each.count("/") > 1), key=len, reverse=True)
        self._user = ""
        with suppress(KeyError, OSError):  # a container's user may have no name
            self._user = "" if (name := getpass.getuser()).lower() in _NOBODY else name
        hidden = [host for host in hosts if host and (anonymous or self._has_word(host, self._user))]
        self._hosts = {host: f"host-{number}" for number, host in enumerate(hidden, start=1)}

    def text(self, text: str) -> str:
        for place in self._places:
            text = text.replace(f"{place}/", "").replace(place, ".")
        text = _FOLDERS.sub("", text)
        for word, stand_in in (*self._hosts.items(), (self._user, "user")):
            text = re.sub(_word(word), stand_in, text) if word else text
        return text

    def record(self, record: Mapping[str, Any]) -> dict[str, Any]:
        """Its log is not packed: a program's output can hold anything."""
        return {
            **record,
            "message": record.get("message") and self.text(record["message"]),
            "warnings": list(map(self.text, record.get("warnings", ()))),
            "settings": self.settings(record.get("settings", {})),
            "host": self.host(record.get("host", "")),
            "log": None,
        }

    def settings(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        lines = {key: settings[key] for key in ("command", "args") if key in settings}
        return {**settings, **{key: list(map(self.argument, line)) for key, line in lines.items()}}

    def argument(self, argument: str) -> str:
        return self.arguments.get(argument) or self.text(argument)

    def host(self, host: str) -> str:
        return self._hosts.get(host, host)

    def gives_away(self, text: str) -> str | None:
        """For a file that must be packed as it is: what it tells, if anything."""
        if any(place in text for place in self._places) or re.search(r"(?<![\w.])/(home|Users)/\w", text):
            return "an absolute path"
        if self._has_word(text, self._user):
            return "your user name"
        return "a host's name" if any(self._has_word(text, host) for host in self._hosts) else None

    @staticmethod
    def _has_word(text: str, word: str) -> bool:
        return bool(word) and word in text and bool(re.search(_word(word), text))


def _word(word: str) -> str:
    return rf"(?<![A-Za-z0-9]){re.escape(word)}(?![A-Za-z0-9])"

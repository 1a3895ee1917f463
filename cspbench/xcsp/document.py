"""XML as a stream of small trees, so that memory follows the model and not the markup."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import chain

import numpy as np
from lxml import etree

from cspbench.display import plural
from cspbench.errors import CspbenchError, InputError, UnsupportedError, suggestion
from cspbench.xcsp import limits

_CHUNK = 1 << 18
# Elements whose children are handed out one by one, instead of being collected.
_STREAMED = frozenset(
    ("instance", "variables", "constraints", "block", "group", "domains", "relations", "predicates", "functions")
)
_REMARKS = ("id", "class", "note")
# The parser starts after this, so it never sees a DTD and can load or expand nothing.
_PROLOG = re.compile(rb"(?:\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^>\[]*(?:\[\s*\]\s*)?>)*+", re.DOTALL)
_ROOT = re.compile(rb"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)[\s/>]")
_NO_MARKUP = re.compile(rb"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|\?.*?(?:\?>|\Z))", re.DOTALL)
# A parser's call for each of a group's <args> would take most of the time, so a run of them is folded into one element.
_ARGS_RUN = re.compile(rb"<args>[^<&|]*+</args>(?:[ \t\n]*+<args>[^<&|]*+</args>){7,8191}+")
_FOLDED = "args.folded"
ROW_MARK = "|"
# So is a run of small tables with no attributes, which is the usual form of the older series.
_TABLE = (
    rb"<extension>[ \t\n]*+<list>[^<&|;]*+</list>[ \t\n]*+"
    rb"(?:<supports>[^<&|;]{0,2000}+</supports>|<conflicts>[^<&|;]{0,2000}+</conflicts>)[ \t\n]*+</extension>"
)
_TABLES_RUN = re.compile(_TABLE + rb"(?:[ \t\n]*+" + _TABLE + rb"){7,8191}+")
_TABLE_MARKS = {b"<extension>": b"|", b"<list>": b";", b"<supports>": b";+", b"<conflicts>": b";-"}
_FOLDED_TABLES = "extension.folded"


class Node:
    """An element. `text` comes before its first child and `tail` after its end; mere spacing is dropped."""

    __slots__ = ("attributes", "children", "line", "tag", "tail", "text")

    def __init__(self, tag: str, attributes: Mapping[str, str], line: int, text: str = "") -> None:
        self.tag = tag
        self.attributes = attributes
        self.line = line
        self.text = text
        self.tail = ""
        self.children: list[Node] = []

    def __enter__(self) -> "Node":
        """An error raised inside `with node` gets this element's line, unless it has a better one."""
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, CspbenchError):
            error.line = error.line or self.line

    def required(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise InputError(f"<{self.tag}> lacks the attribute '{attribute}'", line=self.line)
        return self.attributes[attribute].strip()

    def flag(self, attribute: str, default: bool = False) -> bool:
        value = self.attributes.get(attribute, str(default)).strip().lower()
        if value not in ("true", "false", "1", "0"):
            raise InputError(f"'{attribute}' must be true or false, not {quoted(value)}", line=self.line)
        return value in ("true", "1")

    def allow(self, attributes: Collection[str] = ()) -> None:
        """Refuses any other attribute, since it might change the meaning."""
        for name, value in self.attributes.items():
            if name not in attributes and name not in _REMARKS and name[0] != "{":
                cause = f"the attribute {name}={quoted(value)} of <{self.tag}> is not supported"
                raise UnsupportedError(cause + suggestion(name, attributes), line=self.line)

    def content(self, attributes: Collection[str] = ()) -> str:
        """The text of an element that may have these attributes and no child."""
        if self.attributes:
            self.allow(attributes)
        if self.children:
            raise self.children[0].unsupported(self)
        return self.text

    def require_no_text(self) -> None:
        for text in (self.text, *[child.tail for child in self.children]):
            if text:
                raise InputError(f"stray text {quoted(text)} in <{self.tag}>", line=self.line)

    def unsupported(self, parent: "Node", known: Collection[str] = ()) -> UnsupportedError:
        # Only a slip of the pen gets a hint: a real kind that we lack is no misspelling of another.
        hint = suggestion(self.tag, [name for name in known if name[0].lower() == self.tag[0].lower()])
        return UnsupportedError(f"<{self.tag}> in <{parent.tag}> is not supported{hint}", line=self.line)


class Rows(Node):
    """Several <args> in a row. In `text`, each starts with ROW_MARK."""

    __slots__ = ()


class SmallTables(Node):
    """Several <extension> in a row. In `text`, each is "|;list;+tuples", with - for conflicts, and any spacing."""

    __slots__ = ()

    def members(self) -> list[str]:
        return self.text.split("|")[1:]

    @staticmethod
    def unfolded(member: str, line: int) -> Node:
        before, scope, table = member.split(";")
        node = Node("extension", {}, line)
        line += before.count("\n")
        kind, tuples = "supports" if table[0] == "+" else "conflicts", table[1:]
        node.children = [
            Node("list", {}, line, scope if scope.strip() else ""),
            Node(kind, {}, line + scope.count("\n"), tuples if tuples.strip() else ""),
        ]
        return node


_FOLDS: dict[str, tuple[type[Node], str]] = {_FOLDED: (Rows, "args"), _FOLDED_TABLES: (SmallTables, "extension")}


def _folded_tables(run: re.Match[bytes]) -> bytes:
    text = run[0]
    for tag, mark in _TABLE_MARKS.items():
        text = text.replace(tag, mark).replace(b"</" + tag[1:], b"")
    return b"<%b>%b</%b>" % (_FOLDED_TABLES.encode(), text, _FOLDED_TABLES.encode())


def _folded(run: re.Match[bytes]) -> bytes:
    rows = run[0].replace(b"<args>", ROW_MARK.encode()).replace(b"</args>", b"")
    return b"<%b>%b</%b>" % (_FOLDED.encode(), rows, _FOLDED.encode())


def quoted(text: str) -> str:
    """A user's text, cut to fit in a message."""
    text = " ".join(text.strip()[:200].split())
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count} {plural(count, noun)}"


def root_of(content: bytes) -> tuple[str | None, int]:
    """The root element's name, if the text starts like XML, and where that element starts."""
    prolog = _PROLOG.match(content)
    assert prolog
    root = _ROOT.match(content, prolog.end())
    return root[1].decode() if root else None, prolog.end()


def has_element(content: bytes, *tags: str) -> bool:
    """Without parsing, so also in a text that we would refuse."""
    start_tag = rb"<(?:[\w.-]+:)?(%b)[\s/>]" % "|".join(tags).encode()
    return any(found[1] for found in re.finditer(_NO_MARKUP.pattern + b"|" + start_tag, content, re.DOTALL))


def _start_tag_lines(content: bytes, start: int, line: int) -> Iterator[list[int]]:
    """The line of each start tag in order, by the chunk. libxml2 keeps only 16 bits of an element's line."""
    codes = np.frombuffer(content, np.uint8)
    ignored = _NO_MARKUP.finditer(content, start) if b"!" in content or content.find(b"?", start) > 0 else iter(())
    span = (0, 0)
    for offset in range(start, len(content), _CHUNK):
        chunk = codes[offset : offset + _CHUNK + 1]
        opens = chunk[:-1] == ord("<")
        opens &= chunk[1:] != ord("/")
        while span[0] < offset + _CHUNK:
            opens[max(span[0] - offset, 0) : max(span[1] - offset, 0)] = False
            if span[1] > offset + _CHUNK:
                break
            following = next(ignored, None)
            span = following.span() if following else (len(content) + _CHUNK, 0)
        breaks = np.flatnonzero(chunk[:-1] == ord("\n"))
        yield (line + np.searchsorted(breaks, np.flatnonzero(opens))).tolist()
        line += len(breaks)


class _Collector:
    """lxml's parser target. `ready` gets each streamed element as it opens, its children when whole, then None."""

    def __init__(self, lines: Iterator[int]) -> None:
        self.ready: list[Node | None] = []
        self.stray: InputError | None = None
        self._lines = lines
        self._streamed: list[Node] = []
        self._open: list[Node] = []
        self._pieces: list[str] = []
        self._line = 1
        self.data = self._pieces.append

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if self._pieces:
            self._place_text(tag)
        if tag[0] == "{":
            tag = tag.rpartition("}")[2]
        self._line = next(self._lines, self._line)
        kind, tag = _FOLDS.get(tag) or (Node, tag)
        node = kind(tag, attributes, self._line)
        if self._open:
            self._open[-1].children.append(node)
            nest = self._open
        elif tag in _STREAMED:
            self.ready.append(node)
            nest = self._streamed
        else:
            nest = self._open
        nest.append(node)
        if len(nest) > limits.MAX_NESTING:
            raise InputError(f"elements are nested more than {limits.MAX_NESTING} deep", line=node.line)

    def end(self, tag: str) -> None:
        if self._pieces:
            self._place_text()
        if not self._open:
            self._streamed.pop()
            self.ready.append(None)
        elif len(self._open) == 1:
            self.ready.append(self._open.pop())
        else:
            self._open.pop()

    def comment(self, text: str) -> None:
        self._pieces.append("\n" * text.count("\n"))

    def close(self) -> None:
        pass

    def _place_text(self, next_tag: str = "") -> None:
        text = "".join(self._pieces)
        self._pieces.clear()
        if not text or text.isspace() or not self._streamed:
            return
        if (self._open[-1].tag if self._open else next_tag) == "instantiation" and text.strip() == "v":
            return  # the mark on a solver's lines, pasted in with them
        if not self._open:
            cause = f"stray text {quoted(text)} in <{self._streamed[-1].tag}>"
            self.stray = self.stray or InputError(cause, line=self._line)
            return
        node = self._open[-1]
        if node.children:
            node.children[-1].tail = text
        else:
            node.text = text


class Document:
    """Reads on as `children` is iterated. `line` is that of the element in hand, for messages."""

    def __init__(self, content: bytes) -> None:
        name, start = root_of(content)
        self.line = 1 + content.count(b"\n", 0, start)
        if content.startswith(b"<!DOCTYPE", start):
            raise UnsupportedError("a DOCTYPE that declares entities or defaults is not supported", line=self.line)
        if start == len(content):
            raise InputError("the file is empty" if not content.strip() else "the file holds no XML element")
        if name != "instance":
            found = f"its root element is <{name}>" if name else "it does not start with an XML element"
            raise InputError(f"not an XCSP instance: {found}, and <instance> is expected", line=self.line)
        if content.rfind(b"</instance") < 0 and content.rfind(b":instance>") < 0:
            last = 1 + content.rstrip().count(b"\n")
            raise InputError("the file ends before </instance>: it may be truncated", line=last)
        if content.find(b"<args>") > start:
            content = _ARGS_RUN.sub(_folded, content)
        if content.find(b"<extension>") > start:
            content = _TABLES_RUN.sub(_folded_tables, content)
        self._collector = _Collector(chain.from_iterable(_start_tag_lines(content, start, self.line)))
        self._stream = chain.from_iterable(self._parse(content, start, self.line))
        self.root = next(self.children())

    def children(self) -> Iterator[Node]:
        """The children of the streamed element that was handed out last."""
        for node in self._stream:
            if node is None:
                return
            self.line = node.line
            yield node

    def finish(self) -> InputError | None:
        """Raises any fault after the root's end. Returns the first text found between streamed elements."""
        for _ in self._stream:
            pass
        return self._collector.stray

    def _parse(self, content: bytes, start: int, line: int) -> Iterator[list[Node | None]]:
        collector = self._collector
        parser = etree.XMLParser(target=collector, huge_tree=True, no_network=True, encoding="utf-8")  # type: ignore[arg-type]
        end = len(content)
        while content[end - 1] in b"\0\x1a \n":  # padding, and the end-of-file mark of DOS editors
            end -= 1
        try:
            parser.feed(b"\n" * (line - 1))
            # Fed in pieces, so that signal handlers get their turn.
            for offset in range(start, end, _CHUNK):
                parser.feed(content[offset : min(offset + _CHUNK, end)])
                yield collector.ready
                collector.ready = []
            parser.close()
        except etree.XMLSyntaxError as error:
            cause = re.sub(r",? line \d+, column \d+$", "", " ".join(str(error.msg).split()))
            raise InputError(f"malformed XML: {cause}", line=error.lineno) from error
        yield collector.ready

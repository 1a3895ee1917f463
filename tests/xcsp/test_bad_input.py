import gzip
import lzma

import pytest

from cspbench.errors import InputError, UnsupportedError
from cspbench.xcsp import limits, read_instance
from tests.xcsp.building import parse, predicate, relation, table, use, xcsp2, xcsp3
from tests.xcsp.forms import xml

WIDE = '<array id="x" size="[4]"> 0..4000000000000000000 </array>'


def intension(expression, *more):
    return xcsp3(f"<intension>{expression}</intension>", *more)


MALFORMED = [
    ("", None, "the file is empty"),
    ("p cnf 3 2\n", 1, "not an XCSP instance"),
    ("\n<html></html>", 2, "its root element is <html>"),
    (xcsp3(table("(0,1)"))[:-40], 6, "truncated"),
    (xcsp3("\n<sum></count>"), 7, "malformed XML"),
    (xcsp3() * 2, 9, "malformed XML"),
    (intension("&secret;"), 6, "malformed XML"),
    (xcsp3("ne(x[0],x[1])"), 5, "stray text 'ne(x[0],x[1])'"),
    (xcsp3("<block>" * 200 + "</block>" * 200), 6, "nested more than 100"),
    (xcsp3(variables=""), 2, "no variable"),
    (xcsp3(variables='<array id="x" size="[100000][100000]">0 1</array>'), 3, "too many variables"),
    (xcsp3(variables=f'<array id="x" size="[{10**18}][3]">0 1</array>'), 3, "too many variables"),
    (xcsp3(variables='<array id="x" size="3">0 1</array>'), 3, "as in [3][4]"),
    (xcsp3(variables='<var id="v">0</var><var id="v">1</var>'), 3, "declared twice"),
    (xcsp3(variables='<var id="v"/>'), 3, "empty domain"),
    (xcsp3(variables='<var id="v">0 9..5</var>'), 3, "'9..5' is empty"),
    (xcsp3(variables='<var id="v">1.5</var>'), 3, "expected an integer, found '1.5'"),
    (xcsp3(variables='<var id="v">1_0</var>'), 3, "expected an integer"),
    (intension("ne(X[0],x[1])"), 6, "undeclared variable 'X[0]'; did you mean 'x[0]'?"),
    (intension("ne(x[4],x[1])"), 6, "outside the array's size [4]"),
    (intension("ne(x[0],x[1]"), 6, "'ne(x[0],x[1]' is incomplete"),
    (intension("ne(x[0] x[1])"), 6, "unexpected 'x[1]'"),
    (intension("lt(x[0],x[1],x[2])"), 6, "'lt' takes 2"),
    (intension("ne(%0,x[1])"), 6, "outside a group"),
    (intension("not(" * 5000 + "x[0]" + ")" * 5000), 6, "nested more than 150"),
    (xcsp3(table("(0,1)\n(0,1,2)")), 7, "the tuple '(0,1,2)' has 3 values for 2 variables"),
    (xcsp3(table("(0,1)\n" * 30_000 + "(0)(1,1,1)")), 30_006, "the tuple '(0)' has 1 value"),
    (xcsp3(table("(0,1)", "x[0]")), 6, "has 2 values for 1 variable"),
    (xcsp3(table("(0,1 2)")), 6, "expected an integer, found '1 2'"),
    (xcsp3(table("(0,1)(1,")), 6, "expected a tuple"),
    (xcsp3("<extension><list>x[]</list></extension>"), 6, "<supports>, <conflicts>"),
    (xcsp3("<group><intension>ne(%0,%1)</intension>\n<args>x[0]</args></group>"), 7, "for the 2 parameters"),
    (xcsp3("<group><intension>ne(%0,%1)</intension>\n<args>x[0] y</args></group>"), 7, "undeclared variable 'y'"),
    (xcsp3(xml("sum: list=x[] | coeffs=1 2 | condition=(eq,1)")), 6, "has 2 items, where 4"),
    (xcsp3(xml("sum: list=x[] | coeffs=1x99999999999 | condition=(eq,1)")), 6, "too many items"),
    (xcsp3(xml("sum: list=x[] | coeffs=1x4")), 6, "lacks its <condition>"),
    (xcsp3("<group><intension>ne(%0,%...1)</intension><args>x[0..1]</args></group>"), 6, "'%11' has no argument"),
    (xcsp3(xml("allDifferent: matrix=x[]")), 6, "does not tell its rows"),
    (xcsp3(xml("allDifferent: matrix=y[][][]"), '<array id="y" size="[2][2][2]">0..7</array>'), 6, "tell its rows"),
    (xcsp3(xml("element reifiedBy='x[0]': list=x[] | value=1")), 6, "values 0 and 1, not 'x[0]'"),
    (xcsp3(xml("circuit startIndex='1': list startIndex='0'=x[]")), 6, "differ in their startIndex"),
    (xcsp3(xml("flow: list=x[0..1] | balance=0 0 | arcs=(0,1)(1,2)")), 6, "nodes 0..2, and <balance> has 2 items"),
    (xcsp3(xml("flow: list=x[0] | balance=0 0 0 | arcs=(1,2)")), 6, "nodes 1..2, and <balance> has 3 items"),
    (xcsp3(xml("flow: list=x[0] | balance=0 0 | arcs=(0,1,1)")), 6, "a pair of nodes"),
    (xcsp3(xml("flow: list=x[0] | balance=0 0 | arcs=(0,1) | weights=1")), 6, "lacks its <condition>"),
    (xcsp3(xml("mdd: list=x[0] | transitions=(r,≤,t)")), 6, "lacks its value"),
    (xcsp3(xml("mdd: list=x[0] | transitions=(r,{0,1,t)")), 6, "expected a transition"),
    (xcsp3(xml("mdd: list=x[0] | transitions=(r,≥0,t)"), WIDE), 6, "too many transitions"),
    (xcsp3(variables='<array id="y" size="[1]"><domain for="y[0]" as="d"/></array>'), 3, "undeclared variable 'd'"),
    (xcsp3("v <allEqual>x[]</allEqual>"), 5, "stray text 'v'"),
    (xcsp2(use("R", "A E"), relation("0 1")), 7, "undeclared variable 'E'"),
    (xcsp2(use("R"), relation("0 1|\n1|2 2 2")), 6, "the tuple '1' has 1 value"),
    (xcsp2(use("R", "A"), relation("0 1|1 0")), 5, "has 2 values for 1 variable"),
    (xcsp2(use("Q")), 7, "undeclared relation or predicate 'Q'"),
    (xcsp2(use("P"), predicate("ne(X,Z)")), 5, "'Z' is no parameter"),
    (xcsp2(use("global:element", "A B", "[A] B")), 7, "parameters such as 'I [ X Y ] V'"),
]
UNSUPPORTED = [
    ('<!DOCTYPE instance [<!ENTITY e SYSTEM "other.txt">]>' + intension("&e;"), 1, "DOCTYPE"),
    (xcsp3(root='format="XCSP3" type="WCSP"'), 1, "'WCSP'"),
    (xcsp3(variables='<var id="v" type="real">[0,1]</var>'), 3, "'real'"),
    (xcsp3(variables='<var id="v">0..+infinity</var>'), 3, "infinite"),
    (xcsp3(variables=f'<var id="v">{2**62}</var>'), 3, "beyond"),
    (xcsp3("<stretch/>"), 6, "<stretch>"),
    (xcsp3("<alldifferent>x[]</alldifferent>"), 6, "did you mean 'allDifferent'?"),
    (xcsp3('<allDifferent reifiedBy="x[0]">x[]</allDifferent>'), 6, "reifiedBy"),
    (xcsp3('<group type="soft"><intension>x[0]</intension></group>'), 6, "type='soft'"),
    (xcsp3(table("(0,1)").replace("<extension", '<extension type="hybrid-1"')), 6, "hybrid-1"),
    (xcsp3(table("(0,{1,2})")), 6, "hybrid tuples"),
    (xcsp3(xml("cumulative: origins=x[] | machines=x[]")), 6, "<machines>"),
    (xcsp3(xml("element: matrix=(0,1)(1,0) | index rank='first'=x[0..1] | value=1")), 6, "rank='first'"),
    (xcsp3(xml("element hreifiedTo='x[0]': list=x[] | value=1")), 6, "hreifiedTo"),
    (xcsp3(xml("instantiation type='nogood': list=x[0] | values=1")), 6, "type 'nogood'"),
    (xcsp3(table("(0,1)", "x[0] neg(x[1])")), 6, "only variables and constants"),
    (xcsp3(after="<objectives><minimize type='sum'><list>x[]</list><except/></minimize></objectives>"), 8, "<except>"),
    (xcsp3(xml("flow: list=x[0..1] | balance=0 0 | arcs=(0,1)(0,1)"), WIDE), 6, "overflow"),
    (intension("eq(sqrt(x[0]),1)"), 6, "'sqrt'"),
    (xcsp3(after="<objectives><minimize>x[0]</minimize>\n<maximize>x[1]</maximize></objectives>"), 9, "several"),
    (
        xcsp3("<group><allDifferent>%0 %1</allDifferent><args>x[0] 2</args>\n<args>1 sqr(x[0])</args></group>", WIDE),
        7,
        "overflow",
    ),
    (xcsp3(xml("allDifferent: list=x[0] sqr(x[1])"), WIDE), 6, "overflow"),
    (xcsp3("", WIDE, "<objectives><minimize type='lex'>x[0] sqr(x[1])</minimize></objectives>"), 8, "overflow"),
    (xcsp2(presentation='<presentation type="QCSP"/>'), 2, "'QCSP'"),
    (xcsp2(definitions="<quantification/>"), 5, "<quantification>"),
    (xcsp2(definitions=relation("1:0 0", more='semantics="soft"')), 5, "soft relations"),
    (xcsp2(use("global:among")), 7, "'among'"),
]


@pytest.mark.parametrize(
    ("kind", "text", "line", "cause"),
    [
        pytest.param(kind, *case, id=case[2])
        for kind, cases in ((InputError, MALFORMED), (UnsupportedError, UNSUPPORTED))
        for case in cases
    ],
)
def test_the_message_has_file_line_and_cause(kind, text, line, cause):
    with pytest.raises(kind) as caught:
        parse(text)
    assert cause in caught.value.cause
    assert (caught.value.file, caught.value.line) == ("test.xml", line)
    assert "\n" not in str(caught.value)


def test_large_values_are_read_where_nothing_can_overflow():
    (constraint,) = parse(intension("lt(sub(x[0],x[1]),x[2])", WIDE)).constraints
    assert constraint.holds([4 * 10**18, 1, 4 * 10**18])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lzma.compress(xcsp3().encode())[:-20], "damaged or truncated"),
        (gzip.compress(xcsp3().encode(), mtime=0)[:12] + bytes(40), "damaged or truncated"),
        (b"BZh9" + bytes(40), "damaged or truncated"),
        (b"PK\3\4", "a zip archive"),
        (gzip.compress(bytes(3_000_000), mtime=0), "too many bytes once unpacked"),
        (None, "No such file"),
    ],
    ids=range(6),
)
def test_unreadable_files(content, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2_000_000)
    path = tmp_path / "bad.xml"
    if content:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"bad.xml: .*{cause}"):
        read_instance(path)


@pytest.mark.parametrize(
    ("limit", "constraints"), [("MAX_TUPLES", table("(0,0)" * 21)), ("MAX_EXPANDED", "<allEqual>x[]</allEqual>" * 6)]
)
def test_other_limits(limit, constraints, monkeypatch):
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(InputError, match="the limit is 20"):
        parse(xcsp3(constraints))

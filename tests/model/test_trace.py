import pytest

from dyncolor_fuzz.model.trace import VERSION, Trace, format_trace, parse_trace
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError

HEADER = "dyncolor-trace 1\nn 4\nmax_degree 2\n"
# As release 0.1 wrote it. This text must keep its meaning.
VERSION_1 = """\
dyncolor-trace 1
# proper: a comment
n 4
max_degree 2
seed 7
palette deg + 1
first_color 1
max_recourse 3
option beta 2
option name "a\\u0020b"
seeds 12
choices 1 0
read last
+ 0 1
- 1 0
v- 2
v+ 2
"""


def test_every_key_of_version_1_is_read_and_written():
    updates = [("+", 0, 1), ("-", 1, 0), ("v-", 2, 2), ("v+", 2, 2)]
    trace = Trace(
        4, 2, 7, updates, Contract("deg + 1", 1, 3), {"beta": 2, "name": "a b"}, (1, 0), 12, True
    )
    assert parse_trace(VERSION_1, "t") == trace
    assert format_trace(trace, "proper: a comment") == VERSION_1


def test_a_trace_reads_as_an_editor_saves_it():
    messy = "\ufeff" + VERSION_1.replace("\n", " \r\n\r\n").replace("+ 0 1", "  +\t0  1")
    assert parse_trace(messy, "t") == parse_trace(VERSION_1, "t")


def test_a_comment_cannot_add_lines():
    text = format_trace(Trace(2, 1), "a\n+ 0 1\r+ 0 1\u2028+ 0 1")
    assert not parse_trace(text, "t").updates


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"dyncolor-trace {VERSION + 1}\n", "line 1: .*Upgrade"),
        ("dyncolor-trace 1\nn 4\n", "max_degree"),
        ("dyncolor-trace 1\nn 1000000000000\nmax_degree 1\n", "'n N'"),
        (HEADER + "pallete delta\n", "line 4: .*palette"),
        (HEADER + "palette __import__('os')\n", "line 4: cannot read the palette"),
        (HEADER + "n 5\n", "twice"),
        (HEADER + "read first\n", "read last"),
        (HEADER + "seeds 1\n", "seeds 2"),
        (HEADER + "+ 0\n", "line 4: expected '\\+ U V'"),
        (HEADER + "+ 0 x\n", "integer"),
        (HEADER + "+ 0 1\nseed 3\n", "line 5: expected an update"),
        (HEADER + "+ 0 4\n", "line 4: .*from 0 to 3"),
        (HEADER + "+ 0 0\n", "loop"),
        (HEADER + "+ 0 1\n+ 1 0\n+ 2 3\n", "line 5: .*already present"),
        (HEADER + "- 0 1\n", "absent"),
        (HEADER + "+ 0 1\n+ 0 2\n+ 0 3\n", "line 6: .*pass 2"),
        (HEADER + "v- 0\n+ 0 1\n", "absent"),
        (HEADER + "v+ 0\n", "already present"),
    ],
)
def test_a_bad_trace_names_its_line_and_cause(text, words):
    with pytest.raises(UsageError, match=words):
        parse_trace(text, "t")


def test_reads_stand_among_the_updates_in_version_2():
    text = "dyncolor-trace 2\nn 4\nmax_degree 2\nseed 0\nread listed\n"
    text += "read all\n+ 0 1\nread 1\nread 1 0\n- 0 1\nread table\n"
    trace = parse_trace(text, "t")
    assert len(trace.updates) == 2 and [at for at, _ in trace.reads] == [0, 1, 1, 2]
    assert format_trace(trace) == text
    with pytest.raises(UsageError, match="line 12: 'read 0 1' is illegal: the edge is absent"):
        parse_trace(text + "read 0 1\n", "t")

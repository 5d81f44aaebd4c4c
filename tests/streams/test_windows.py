"""Windows, and the times that they go by."""

import random

import pytest

from dyncolor_fuzz.streams import builder, source

SLID = "+a|b +b|c -a|b +c|d"


def model(records, span, most):
    """The updates by definition: the whole graph is looked at for each record."""
    last, updates = {}, []

    def drop(edge):
        del last[edge]
        updates.append(("-", edge))

    for place, (time, op, u, v) in enumerate(sorted(records, key=lambda record: record[0])):
        for old in sorted(last, key=last.get):
            if span and last[old][0] + span <= time:
                drop(old)
        edge = frozenset((str(u), str(v)))
        if op == "-" and edge in last:
            drop(edge)
        elif op == "+" and u != v:
            if edge not in last:
                if len(last) == most:
                    drop(min(last, key=last.get))
                updates.append(("+", edge))
            last[edge] = time, place
    return updates


@pytest.mark.parametrize("seed", range(30))
def test_windows_agree_with_their_definition(read, monkeypatch, seed):
    monkeypatch.setattr(builder, "RUN_RECORDS", 17)
    monkeypatch.setattr(source, "BLOCK_BYTES", 100)
    rng = random.Random(seed)
    records = [
        (rng.randrange(80), rng.choice("++++-"), rng.randrange(7), rng.randrange(7))
        for _ in range(200)
    ]
    if seed % 2:
        records.sort(key=lambda record: record[0])
    span, most = [(rng.randint(1, 20), None), (None, rng.randint(1, 9)), (9, 6)][seed % 3]
    text = "".join(" ".join(map(str, record)) + "\n" for record in records)
    found = read(text, columns="t,op,u,v", window=span, window_edges=most)
    assert [(op, frozenset(ends)) for op, *ends in found.updates] == model(records, span, most)
    assert ("sorted by time" in found.notes) == (seed % 2 == 0)


@pytest.mark.parametrize(
    ("times", "window"),
    [
        (("0", "5", "10"), 10),
        (("-20", "-15", "-10"), 10),
        (("0.1", "0.2", "0.3"), 0.2),
        (("0,1", "0,2", "0,3"), "0.2"),
        (("1e3", "1.5e3", "2E+03"), 1000),
        (("1,000,000", "1,000,005", "1,000,010"), 10),
        (("1700000000000000001", "1700000000000000002", "1700000000000000003"), 2),
        (("2024-02-28", "2024-02-29", "2024-03-01"), "2d"),
        (("2024-01-01T10:00:00Z", "2024-01-01 12:30+02:00", "2024-01-01T06:00-0500"), 3600),
        (("2024/01/01 10:00:00.25", "2024/01/01 10:00:00.5", "2024/01/01 10:00:00.75"), 0.5),
        (("11/01/2024", "12/01/2024", "13/01/2024"), "2d"),
        (("1/12/24 11:00 PM", "1/13/24 12:00 AM", "1/13/24 1:00 AM"), "2h"),
        (("01.02.2024", "02.02.2024", "03.02.2024"), "2d"),
        (("30 Jan 2024", "January 31, 2024", "Thu, 01 Feb 2024 00:00:00 GMT"), "2d"),
        (("9:58", "9:59:30", "10:00"), "2m"),
    ],
)
def test_spellings_of_time(read, times, window):
    text = "from;to;Time\nc;d;{2}\na;b;{0}\nb;c;{1}\n".format(*times)
    assert read(text, window=window).script == SLID


@pytest.mark.parametrize(
    "text",
    [
        "a b 0\nb c 5\nc d 10\n",
        "a b 7 0\nb c 2 5\nc d 4 10\n",
        "c,d,-3,1700000010\na,b,4,1700000000\nb,c,9,1700000005\n",
        "a b 2024-01-01 00:00:00\nb c 2024-01-01 00:00:05\nc d 2024-01-01 00:00:10\n",
        "day,contact_time,id1,id2\n1,0,a,b\n1,5,b,c\n1,10,c,d\n",
        "Date,Time,From,To\n2024-01-01,23:59:55,a,b\n2024-01-02,0:00,b,c\n2024-01-02,0:00:05,c,d\n",
        "+ a b 0\n+ b c 5\n+ c d 10\n",
        "% sym positive\na b 1 0\nb c 1 5\nc d 1 10\n",
        '<graphml><key id="k" attr.name="time"/><graph>'
        + "".join(
            f'<edge source="{u}" target="{v}"><data key="k">{t}</data></edge>'
            for u, v, t in (("c", "d", 10), ("a", "b", 0), ("b", "c", 5))
        )
        + "</graph></graphml>",
        "graph [ node [ id a ] node [ id b ] node [ id c ] node [ id d ] edge [ source c target d "
        "time 10 ] edge [ source a target b time 0 ] edge [ source b target c time 5 ] ]",
    ],
    ids=range(10),
)
def test_where_the_time_is(read, text):
    assert read(text, window=10).script == SLID


@pytest.mark.parametrize(
    ("times", "answer", "window"),
    [
        (("01/02/2024", "02/02/2024", "03/02/2024"), "dmy", "2d"),
        (("02/01/2024", "02/02/2024", "02/03/2024"), "mdy", "2d"),
        (("20240130", "20240131", "20240201"), "%Y%m%d", "2d"),
        (("20240101", "20240102", "20240103"), "number", 2),
    ],
)
def test_doubtful_dates(read, refusal, times, answer, window):
    text = "from,to,date\na,b,{}\nb,c,{}\nc,d,{}\n".format(*times)
    assert f"--date-format {answer}" in str(refusal(text, window=window))
    assert read(text, window=window, date_format=answer).script == SLID
    assert read(text).stream.edges == 3


@pytest.mark.parametrize(
    ("text", "options", "line", "expected"),
    [
        ("1 2\n", {"window": 5}, None, "--window-edges"),
        ("from,to,weight\n1,2,3\n", {"window": 5}, None, "--columns"),
        ("% sym posweighted\n1 2 3\n", {"window": 5}, None, "--columns"),
        ("p edge 2 1\ne 1 2\n", {"window": 5}, None, "--window-edges"),
        ("a b 3 9\nb c 1 4\n", {"window": 5}, None, "column 3 or column 4"),
        ("a b 1\nb c nan\nc d 3\n", {"window": 5}, 2, "expected a number"),
        ("a b 1\nb c\nc d 3\n", {"window": 5}, 2, "a time"),
        ("a;b;1\nb;c;1,234\n", {"window": 5}, 2, "thousands or decimals"),
        ("a b 2024-01-01\nb c 2024-02-30\n", {"window": 5}, 2, "expected a date"),
        ("a b 1700000000000\n", {"window": "1h"}, 1, "too large to be seconds"),
        ("a b 1\n", {"window": 0}, None, "--window"),
        ("a b 1\n", {"window": -1}, None, "--window"),
        ("a b 1\n", {"window": float("nan")}, None, "--window"),
        ("a b 1\n", {"window_edges": 0}, None, "--window-edges"),
    ],
)
def test_refusals(refusal, text, options, line, expected):
    error = refusal(text, **options)
    assert (error.line, expected in str(error)) == (line, True), error


@pytest.mark.parametrize(
    "text",
    ["a b\nb c\nc d\n", "a b 0.9\nb c 0.5\nc d 0.1\n", "c d 30\na b 10\nb c 20\n"],
)
def test_latest_edges_go_by_time_only_where_there_is_one(read, text):
    assert read(text, window_edges=2).script == SLID


def test_without_a_window_the_order_is_the_files(read):
    text = "% sym dynamic\n1 2 -1 1700000009\n1 2 +1 1700000001\n"
    assert (read(text).script, "--by-time" in read(text).notes) == ("+1|2", True)
    assert read(text, by_time=True).script == "+1|2 -1|2"


@pytest.mark.parametrize(
    ("name", "start", "window"), [("t", 44000, "48h"), ("day", 3, "48h"), ("t", 3, "2d")]
)
def test_day_numbers_are_not_taken_for_seconds(read, refusal, name, start, window):
    text = f"from,to,{name}\na,b,{start}\nb,c,{start + 1.5}\nc,d,{start + 2}\n"
    assert "--date-format days" in str(refusal(text, window=window))
    assert read(text, window=window, date_format="days").script == SLID
    assert read(text, window=window, date_format="number").stream.edges == 3


@pytest.mark.parametrize(("start", "step", "window"), [(0, 30, "1m"), (1700000000, 43200, "1d")])
def test_seconds_need_no_question(read, start, step, window):
    text = f"a b {start}\nb c {start + step}\nc d {start + 2 * step}\n"
    assert read(text, window=window).script == SLID


def test_graphml_times_under_two_keys_and_a_default(read):
    text = (
        '<graphml><key id="x" attr.name="time"><default>5</default></key>'
        '<key id="y" for="edge" attr.name="time"/><graph><node id="a"/>'
        '<edge source="c" target="d"><data key="x">10</data></edge><edge source="b" target="c"/>'
        '<edge source="a" target="b"><data key="y">-0.5</data></edge></graph></graphml>'
    )
    assert read(text, window=10).script == SLID


def test_gml_numbers_as_igraph_writes_them(read):
    nodes = "".join(f'node [ id {i} label "{name}" ]\n' for i, name in enumerate("abcd"))
    edges = "".join(
        f"edge [ source {i} target {i + 1} weight {weight}\ntime {time} ]\n"
        for i, (weight, time) in enumerate([("Inf", "1e-09"), ("-Inf", "5"), ("NaN", "2e+01")])
    )
    assert read(f"graph [\n{nodes}{edges}]", window=16).script == SLID

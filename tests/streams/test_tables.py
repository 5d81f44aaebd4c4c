"""Edge lists as people save them: the same graph, or a question that names its flag."""

import pytest

from dyncolor_fuzz import read_stream

NUMBERS = "+1|2 +2|3 +3|4"
WORDS = "+ann|bob +bob|cy +cy|dee"

SAME_NUMBERS = {
    "no final line end": "1 2\n2 3\n3 4",
    "aligned": "  1    2\n\t2\t\t3 \n3 \t4\n",
    "tabs, then spaces": "1\t2\n2\t3\n3 4\n",
    "tab before the weight": "1 2\t9\n2 3\t8\n3 4\t7\n",
    "commas and spaces": "1, 2\n2, 3\n3, 4\n",
    "trailing delimiters": "1,2,\n2,3,\n3,4,\n",
    "leading empty column": ",1,2\n,2,3\n,3,4\n",
    "bars": "1|2\n2|3\n3|4\n",
    "all quoted": '"1","2"\n"2","3"\n"3","4"\n',
    "semicolons, decimal commas": "1;2;0,5\n2;3;1,5\n3;4;2,5\n",
    "spaces, decimal commas": "1 2 0,5\n2 3 1,5\n3 4 2,5\n",
    "declared separator": "sep=;\nfrom;to\n1;2\n2;3\n3;4\n",
    "comments": "# a\n% b\n1 2\n  # c\n2 3 # d\n// e\n3 4 #f\n",
    "commented-out edge": "1,2\n#7,8\n2,3\n3,4\n",
    "empty rows": "1,2\n,\n\n2,3\n , \n3,4\n,\n",
    "networkx attributes": "1 2 {}\n2 3 {'weight': 2, 'kind': 'a'}\n3 4 {'weight': 1}\n",
    "optional weight": "1 2 0.5\n2 3\n3 4 1.5\n",
    "free text after the ends": "1 2 met at work\n2 3\n3 4 cousins\n",
    "unknown header": "left_hand right_hand\n1 2\n2 3\n3 4\n",
    "foreign header": "Von;Nach;Gewicht\n1;2;7\n2;3;8\n3;4;9\n",
    "upper-case header": "WEIGHT,TARGET,SOURCE\n9,2,1\n9,3,2\n9,4,3\n",
    "header in a comment": "# t i j\n20 1 2\n40 2 3\n60 3 4\n",
    "header with a hash": "#time,src,dst\n20,1,2\n40,2,3\n60,3,4\n",
    "title": "Calls in May\n1 2\n2 3\n3 4\n",
    "title with numbers": "Network of 4 people, 2024\n1 2\n2 3\n3 4\n",
    "title and header": "Calls from Oslo to Bergen\n\nsource target\n1 2\n2 3\n3 4\n",
    "titles in cells": "Calls,,\nExported,2024-05-01,\n,,\nw,from,to\n7,1,2\n7,2,3\n7,3,4\n",
    "title as wide as the rows": "Office calls\nsrc dst\n1 2\n2 3\n3 4\n",
    "title with a comma": "Calls, May\nsrc\tdst\n1\t2\n2\t3\n3\t4\n",
    "units under the header": "src,dst,time\nid,id,s\n1,2,5\n2,3,6\n3,4,7\n",
    "ruler under the header": "src  dst\n---- ----\n1    2\n2    3\n3    4\n",
    "joined files": "src,dst\n1,2\n\ufeffsrc,dst\n2,3\n3,4\n",
    "pandas groupby": "u,v,0\n1,2,7\n2,3,1\n3,4,1\n",
    "years for names": "node1,node2,2023,2024\n1,2,7,5\n2,3,1,5\n3,4,1,5\n",
    "pandas index": ",0,1\n0,1,2\n1,2,3\n2,3,4\n",
    "whole numbers as floats": "a,b\n1,2\n2.0,3\n3.000e+00,4\n",
    "R row names": '"from" "to"\n"1" 1 2\n"2" 2 3\n"3" 3 4\n',
    "edge id first": "id,person,knows\n1,1,2\n2,2,3\n3,3,4\n",
    "attribute pairs": "t,Ci,Cj,i,j\n5,x,y,1,2\n6,x,y,2,3\n7,x,y,3,4\n",
    "from and to are dates": "from,to,node1,node2\n2024-01-01,2024-02-01,1,2\n"
    "2024-01-02,2024-02-01,2,3\n2024-01-03,2024-02-01,3,4\n",
    "date first": "2024-01-01 10:00:00 1 2\n2024-01-01 11:00:00 2 3\n2024-01-02 09:00:00 3 4\n",
    "note over two lines": 'u,v,note\n1,2,"a\n9,9,""b"""\n2,3,\n3,4,c\n',
    "arrows": "1 -> 2\n2 -> 3\n3 -> 4\n",
    "dashes": "1 - 2\n2 - 3\n3 - 4\n",
    "one name for many columns": "user_id,item_id,rest\n1,2,.1,.2,0\n2,3,0,0,0\n3,4,1,1,0\n",
    "a column without a name": "src dst\n1 2 50\n2 3 60\n3 4 70\n",
    "signs that undo nothing": "1 2 1\n2 3 -1\n3 4 1\n",
}

SAME_WORDS = {
    "pandas groupby": "source,target,0\nann,bob,2\nbob,cy,1\ncy,dee,1\n",
    "pandas groupby, index": ",source,target,0\n0,ann,bob,2\n1,bob,cy,1\n2,cy,dee,1\n",
    "plain": "ann bob\nbob cy\ncy dee\n",
    "header": "Source,Target\nann,bob\nbob,cy\ncy,dee\n",
    "numbered header": "Person 1,Person 2\nann,bob\nbob,cy\ncy,dee\n",
    "letter header": "u v\nann bob\nbob cy\ncy dee\n",
    "header of nouns": "person,friend\nann,bob\nbob,cy\ncy,dee\n",
    "header over a weight": "who,whom,howmuch\nann,bob,1\nbob,cy,2\ncy,dee,3\n",
    "first weight missing": "ann,bob,\nbob,cy,2\ncy,dee,3\n",
    "first weight NA": "ann bob NA\nbob cy 2\ncy dee 3\n",
    "title": "Who knows whom\nann,bob\nbob,cy\ncy,dee\n",
    "title apart": "Who knows whom\n\nann bob\nbob cy\ncy dee\n",
    "title and header": "Friends\nfrom to\nann bob\nbob cy\ncy dee\n",
    "padding": "ann , bob\xa0\n bob,cy\ncy\u200b, dee\n",
    "padded quotes": '"ann" , "bob"\n"bob", "cy"\n"cy" ,"dee"\n',
    "aligned by tabs": "ann\t\tbob\nbob\tcy\ncy\t\tdee\n",
    "short rows": "from,to,note\nann,bob\nbob,cy,x\ncy,dee\n",
    "semicolon in a note": "from,to,note\nann,bob,a;b\nbob,cy,c;d\ncy,dee,e;f\n",
    "semicolon in a note, no header": "ann,bob,a;b\nbob,cy,c;d\ncy,dee,e;f\n",
    "an action that is no operation": "from,to,action\nann,bob,like\nbob,cy,share\ncy,dee,like\n",
    "blank line after the first": "ann bob\n\nbob cy\ncy dee\n",
}


@pytest.mark.parametrize("kind", SAME_NUMBERS)
def test_numbered_edges(read, kind):
    assert read(SAME_NUMBERS[kind]).script == NUMBERS


@pytest.mark.parametrize("kind", SAME_WORDS)
def test_named_edges(read, kind):
    assert read(SAME_WORDS[kind]).script == WORDS


@pytest.mark.parametrize(
    ("text", "script"),
    [
        ("a b\nc d\n", "+a|b +c|d"),
        ("u v\nv w\n", "+u|v +v|w"),
        ("x y\n", "+x|y"),
        ("c d\ne f\np q\n", "+c|d +e|f +p|q"),
        ("n1 n2\nn3 n4\n", "+n1|n2 +n3|n4"),
        ("node1,node2\nnode2,node3\n", "+node1|node2 +node2|node3"),
        ("a b 1\nc d 2\n", "+a|b +c|d"),
        ("a 1\nb 2\n", "+a|1 +b|2"),
        ("1 2\n2 x\n", "+1|2 +2|x"),
        ("c# f#\nf# go\n", "+c#|f# +f#|go"),
        ("# tags\n#red #blue\n#blue green\n", "+#red|#blue +#blue|green"),
        ("#red,#blue\n#blue,green\n", "+#red|#blue +#blue|green"),
        ('"New York" Oslo\nOslo "Cape Town"\n', "+New York|Oslo +Oslo|Cape Town"),
        ("New York\tOslo\nOslo\tCape Town\n", "+New York|Oslo +Oslo|Cape Town"),
        ("New York,Cape Town\nLa Paz,New York\n", "+New York|Cape Town +La Paz|New York"),
        ("Doe, J;Roe, R\nRoe, R;Poe, E\n", "+Doe, J|Roe, R +Roe, R|Poe, E"),
        ('"say ""hi""",b\n"Al" Roe,b\n', '+say "hi"|b +"Al" Roe|b'),
        ("Zo\xeb a\nZoe\u0308 b\n", "+Zo\xeb|a +Zo\xeb|b"),
        ("a b,c\na\xa0b,d\n", "+a b|c +a b|d"),
        ("1 2\n１ 3\n", "+1|2 +1|3"),
        ("100000 2\n1e+05 3\n", "+100000|2 +100000|3"),
        ("1 2 100\n1 3 101\n", "+1|2 +1|3"),
        ("0 1 5\n0 2 7\n1 2 9\n", "+0|1 +0|2 +1|2"),
        ("2 1\n1 2\n", "+2|1"),
        ("-1 -2\n-2 3\n", "+-1|-2 +-2|3"),
        ("10.0.0.1 10.0.0.2\n10.0.0.2 10.0.0.3\n", "+10.0.0.1|10.0.0.2 +10.0.0.2|10.0.0.3"),
        ("+ a b\n+ b c\n- b a\n", "+a|b +b|c -b|a"),
        ("+,1,2\n-,1,2\n", "+1|2 -1|2"),
        ("add 1 2\nremove 1 2\n", "+1|2 -1|2"),
        ("5 + 1 2\n6 - 1 2\n", "+1|2 -1|2"),
        ("op,u,v\n1,5,6\n0,5,6\n", "+5|6 -5|6"),
        ("from,to,Event\na,b,Insert\na,b,Delete\n", "+a|b -a|b"),
        ("from,to,sign\na,b,1\nb,a,-1\n", "+a|b"),
        ("from,to,vote\na,b,up\nb,a,down\n", "+a|b"),
        ("from,to,sentiment\na,b,1\nb,a,-1\n", "+a|b"),
        ("a,b,c\n", "+a|b"),
        ("source,target\n", ""),
        ("# only a comment\n", ""),
    ],
)
def test_labels_and_operations(read, text, script):
    assert read(text).script == script


CONTACTS = "20 7 8\n40 8 9\n40 7 9\n60 9 7\n"
COUNTED = "5 4\n1 2\n2 3\n3 4\n4 5\n"


@pytest.mark.parametrize(
    ("text", "flag", "answer", "script"),
    [
        (CONTACTS, "--columns t,u,v", {"columns": "t,u,v"}, "+7|8 +8|9 +7|9"),
        ("1700000000 5 6\n1700000020 7 8\n", "--columns t,u,v", {"columns": "t,u,v"}, "+5|6 +7|8"),
        ("3 ann bob\n1 bob cy\n", "--columns t,u,v", {"columns": "t,u,v"}, "+ann|bob +bob|cy"),
        ("0.5 1 2\n0.7 3 4\n", "--columns t,u,v", {"columns": "t,u,v"}, "+1|2 +3|4"),
        ("ann pp bob\nbob pp cy\n", "--columns u,_,v", {"columns": "u,_,v"}, "+ann|bob +bob|cy"),
        ("1 2 1\n2 3 1\n1 2 -1\n", "--columns u,v,op", {"columns": "u,v,op"}, "+1|2 +2|3 -1|2"),
        ("1 2 +\n2 3 +\n2 1 -\n", "--columns u,v,w", {"columns": "u,v,w"}, "+1|2 +2|3"),
        (COUNTED, "--skip-lines 1", {"skip_lines": 1}, NUMBERS + " +4|5"),
        (COUNTED, "--no-header", {"header": False}, "+5|4 " + NUMBERS),
        ("5\n1 2\n", "--skip-lines 1", {"skip_lines": 1}, "+1|2"),
        ("from to\nto be\n", "--no-header", {"header": False}, "+from|to +to|be"),
        ("u,v\na,b\nb,c\n", "--header", {"header": True}, "+a|b +b|c"),
        ("Our club\n\na b\nb c\nc d\n", "--skip-lines 1", {"skip_lines": 1}, "+a|b +b|c +c|d"),
        ("a,b\n#x,b\n", "--comments none", {"comments": "none"}, "+a|b +#x|b"),
        ("a,b\n#x,b\n", "--comments '#'", {"comments": "#"}, "+a|b"),
        ("1 2 3 4\n2 5\n5 6 7\n", "--columns", {"columns": "u,v"}, "+1|2 +2|5 +5|6"),
        ("1 2\n2 3\nTotal 2\n", "--columns", {"columns": "u,v"}, "+1|2 +2|3 +Total|2"),
        ("p,q,r\n9,1,2\n8,2,3\n", "--columns u=", {"columns": "u=Q,v=r"}, "+1|2 +2|3"),
        ("1 5 6\n1 6 7\n", "--format seq", {"format": "seq"}, "+5|6 +6|7"),
        ("1 5 6\n1 6 7\n", "--format edges", {"format": "edges"}, "+1|5 +1|6"),
        ("from to\n1 a b\n2 b c\n", "--columns u=2,v=3", {"columns": "u=2,v=3"}, "+a|b +b|c"),
        ("1:2\n2:3\n", "--delimiter", {"delimiter": ":"}, "+1|2 +2|3"),
    ],
)
def test_doubt_is_a_question_that_its_flag_answers(read, refusal, text, flag, answer, script):
    assert flag in str(refusal(text))
    assert read(text, **answer).script == script


@pytest.mark.parametrize(
    ("text", "line", "expected"),
    [
        ("1 2\n3\n4 5\n", 2, "two vertices"),
        ("# c\r\n\r\n1 2\r\n2 3\r\n4\r\n", 5, "two vertices"),
        ("a,b\nc,\n", 2, "empty field"),
        ("1\t2\t5\n2\t\t6\n3\t4\t7\n", 2, "empty field"),
        ("1 2\n2 3\n3 44 5\n5 6\n", 3, "2 fields"),
        ("Oslo Rome\nNew York Oslo\nRome Bern\n", 2, "Quote a label"),
        ("from,to\nHare,Fox\nOwl, Barn,Hare\n", 3, "Quote a label"),
        ('a,b\n"c,d\ne,f\n', 2, "closing quote"),
        ('a,b\n"c,d\ne",f\n', 2, "line end"),
        ("+ 1 2\n* 2 3\n+ 3 4\n", 2, "+ or -"),
        ("+ 1 2\n+ 3\n", 2, "two vertices"),
        ("1: 2 3\n2: 1 3\n", 1, "adjacency list"),
        ("1\t2,3,4\n2\t1,3,4\n", 1, "adjacency list"),
        ("(1, 2)\n(2, 3)\n", 1, "brackets"),
        ("0 0 1 1 2 3\n1 2 2 3 4 4\n", 1, "transposed"),
        ("(0, 0) (1, 0)\n(0, 0) (0, 1)\n", 1, "cut where"),
        ("0 2\n1 {'weight': 4}\n2 {'weight': 5}\n", 1, "a line for each neighbor"),
        (
            "".join(f"{who} E{i}\n" for who in ("Ann Lee", "Bo Ek") for i in range(4)),
            1,
            "cut where",
        ),
        ("+1 2\n-1 2\n", 1, "a space between"),
        ("from,to,status\na,b,up\na,b,down\n", 3, "--columns u,v,op"),
        ("1,2\n#N/A,3\n", 2, "error cell"),
        ("1,2\n2,NaN\n", 2, "vertex number"),
        ("1,2\n1.23457E+14,3\n", 2, "rounded"),
        ("0,1,1\n1,0,0\n1,0,0\n", 1, "adjacency matrix"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", 2, "adjacency matrix"),
        ("source,weight,time\na,1,2\nb,3,4\n", None, "--columns"),
    ],
)
def test_malformed(refusal, text, line, expected):
    error = refusal(text)
    assert (error.line, expected in str(error)) == (line, True), error


def test_small_times_first_are_noticed_among_the_ids(refusal):
    rows = [f"{i // 10} {i * 7 % 31} {i * i % 37}\n" for i in range(100)]
    rows += [f"10 {i} {30 - i}\n" for i in range(31)]
    assert "--columns t,u,v" in str(refusal("".join(rows)))


def test_a_fault_far_into_the_file_has_its_line(refusal):
    rows = [f"{i} {i + 1}" for i in range(30_000)]
    rows[25_000] = "7"
    assert refusal("\n".join(rows)).line == 25_001


@pytest.mark.parametrize("columns", ["u=who,v=Whom", "who,whom", "3,1", "v,_,u", ["v", "w", "u"]])
def test_ways_to_name_columns(read, columns):
    assert read("whom,n,who\nb,1,a\nc,2,b\n", columns=columns).script == "+a|b +b|c"


@pytest.mark.parametrize("columns", ["u", "u,u,v", "u,v,z", "u=1,v=1", "u=nope,v=2", ""])
def test_bad_columns(refusal, columns):
    assert "--columns" in str(refusal("1 2 3\n", columns=columns))


def test_a_first_row_that_may_number_the_columns_is_pointed_out(read):
    assert "if not, say --header" in read("0,1\n1,2\n2,3\n").notes


def test_bipartite_table(read):
    assert read("1 1\n1 2\n", bipartite=True).script == "+left:1|right:1 +left:1|right:2"


def test_notes_say_what_was_used_and_skipped(read):
    found = read("Calls;;\n# x\nw;From;To\n1;007;7\n;;\n")
    assert found.format == "csv"
    for fact in (
        "delimiter: semicolon",
        "1 title line",
        "header: line 3",
        "u is column 2 ('From'), v is column 3 ('To'); ignored: column 1 ('w')",
        "1 comment line, 1 empty row",
        "'007' and '7' are taken as different",
    ):
        assert fact in found.notes


def test_illegal_records_are_counted(read):
    stream = read("+ 1 1\n+ 1 2\n+ 2 1\n+ 1 2\n- 2 3\n+ 1 3\n- 2 1\n").stream
    assert stream.skipped == {"self_loops": 1, "duplicates": 2, "absent": 1}
    assert (stream.n, len(stream.updates), stream.edges, stream.peak_degree) == (3, 3, 1, 2)


@pytest.mark.parametrize("rest", ["3", "3,friend", "2024-01-01"])
def test_a_first_edge_that_is_named_like_the_ends_stays_an_edge(rest, tmp_path):
    (path := tmp_path / "g.csv").write_text(f"a,b,{rest}\nb,c,{rest}\nc,d,{rest}\n")
    with read_stream(path) as stream:
        assert stream.edges == 3


def test_a_remedy_that_would_make_the_file_a_trace_is_not_suggested(refusal):
    error = refusal("2 1\ndyncolor-trace 1 1\n0 1\n", columns="t,u,v", window=5)
    assert error.line == 1 and "--skip-lines" not in error.reason

"""Every option, declared once. A command takes the options of the classes that it inherits.

To add one, write its line in the class of the commands that take it, and give the job's options
(such as `Scope`) a field of the same name, which `Request.build` fills. Then regenerate
docs/reference/options.md, as its first lines say.
"""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from numbers import Number
from typing import Annotated, Any, Literal, TypedDict, get_args

from dyncolor_fuzz.cost.options import COST_SECONDS
from dyncolor_fuzz.options import kinds
from dyncolor_fuzz.options.declaring import Option, section
from dyncolor_fuzz.options.kinds import (
    EXPRESSION,
    OUTPUT,
    YES_OR_NO,
    Kind,
    one_of,
    seconds,
    several,
    text,
    whole,
)
from dyncolor_fuzz.reports.files import Place
from dyncolor_fuzz.sandbox.supervisor import Limits
from dyncolor_fuzz.search.suites.table import NAMES
from dyncolor_fuzz.settings import (
    CAMPAIGN_SECONDS,
    DEFAULT_OUT,
    DEFAULT_SECONDS,
    MOST_DEFAULT_SECONDS,
    MOST_DEFAULT_WORKERS,
)
from dyncolor_fuzz.streams.options import FORMATS, MAX_BYTES, MAX_LINE_LENGTH, MAX_VERTICES
from dyncolor_fuzz.triage.confirm import SHRINK_SECONDS

Expression = str | float
Engine = Literal["swarm", "hypothesis", "exhaustive", "atheris"]
CheckMode = Literal["auto", "every", "sampled"]
Adversary = Literal["oblivious", "adaptive"]
Profile = Literal["quick", "deep"]
Workload = str | Callable[..., Any]

_ENGINES = several(one_of(get_args(Engine)), commas=True)
_WORDS = "a string, or a list of them"


@section("the target")
class NamingOptions(TypedDict, total=False):
    cmd: Annotated[
        str | Sequence[str] | None,
        Option(
            "the target is this program, which speaks the line protocol (see `dyncolor init c`)",
            several(text("'PROGRAM ARGS'")),
        ),
    ]
    option: Annotated[
        Mapping[str, Any] | None,
        Option("a keyword for the constructor, such as beta=3", kinds.KEYWORDS, short="-O"),
    ]
    max_degree: Annotated[
        int | None, Option("the highest degree that the target supports", whole(1, "D"))
    ]


@section("the target")
class TargetOptions(NamingOptions, total=False):
    max_n: Annotated[int | None, Option("the most vertices that the target supports", whole(2))]
    static: Annotated[
        bool | None,
        Option("the target colors from scratch: a function on networkx graphs, or a program"),
    ]
    fair_draws: Annotated[
        bool | None,
        Option("never make a Python target's random numbers repeat, as some runs do to force ties"),
    ]


@section("what a right coloring is")
class ContractOptions(TypedDict, total=False):
    """Only the types are here. The fields of `dyncolor_spec.contract.Contract` declare the rest."""

    palette: Expression | None
    first_color: Literal[0, 1] | None
    max_recourse: Expression | None
    graphs: Literal["any", "forest", "bipartite"] | None
    uncolored: object
    uncolored_anytime: bool | None
    max_degeneracy: int | None
    problem: object


class MachineOptions(TargetOptions, ContractOptions):
    """Hypothesis's own settings give a state machine its budget and its seed."""


@section("running the target")
class RunOptions(MachineOptions, total=False):
    timeout: Annotated[
        float | None, Option("the time allowed for one update", seconds(), Limits.timeout)
    ]
    memory: Annotated[
        int | None,
        Option(
            "the megabytes that the target may take, once loaded", whole(1, "MB"), Limits.memory
        ),
    ]
    seed: Annotated[
        int | None,
        Option(
            "the seed of all random choices",
            whole(0),
            otherwise={
                **dict.fromkeys(("verify", "cost"), "in the shell a new one; in Python 0"),
                "fuzz": "a new one",
                "checks": "0",
                "replay": "the trace's, or 0",
            },
        ),
    ]
    shrink_time: Annotated[
        float | None,
        Option("how long to make a counterexample smaller; 0 for not", seconds(0), SHRINK_SECONDS),
    ]
    out: Annotated[
        Place | None,
        Option("where counterexamples are saved", kinds.FOLDER, otherwise=str(DEFAULT_OUT)),
    ]


@section("the budget")
class TimeOptions(TypedDict, total=False):
    time: Annotated[
        float | None,
        Option(
            "how long to spend on each target",
            seconds(),
            otherwise={
                "verify": f"{DEFAULT_SECONDS:g}; up to {MOST_DEFAULT_SECONDS:g} for a slow one",
                "cost": f"up to {COST_SECONDS:g}",
                "fuzz": f"{CAMPAIGN_SECONDS:g}",
            },
        ),
    ]


@section("the budget")
class BudgetOptions(TimeOptions, total=False):
    updates: Annotated[
        int | None,
        Option("stop after N updates; under one seed, the search then repeats exactly", whole(1)),
    ]
    workers: Annotated[
        int | None,
        Option(
            "how many processes search at once",
            whole(1),
            otherwise={
                "verify": f"one for each core up to {MOST_DEFAULT_WORKERS}; 1 with --updates, and "
                "in Python",
                **dict.fromkeys(("checks", "fuzz"), "1"),
            },
        ),
    ]


@section("reports (- as a path is stdout)")
class ReportOptions(TypedDict, total=False):
    verbose: Annotated[bool | None, Option("show all the counters of a result", short="-v")]
    json: Annotated[Place | None, Option("write the result as JSON", OUTPUT)]
    junit: Annotated[Place | None, Option("write JUnit XML, one case for each check", OUTPUT)]
    html: Annotated[Place | None, Option("write one self-contained page", OUTPUT)]


@section("reading a graph file (each is detected if left out)")
class _FormatOptions(TypedDict, total=False):
    format: Annotated[str | None, Option(", ".join(FORMATS), text("NAME"))]
    columns: Annotated[
        str | Sequence[str] | None,
        Option(
            "what each column holds, such as t,u,v: u and v (the ends), t (time), op (insert or "
            "delete), w or _ (ignored); or by name or number, such as u=caller,v=callee,t=4",
            text("LIST", list, tuple, expected=_WORDS),
        ),
    ]
    delimiter: Annotated[
        str | None, Option("comma, semicolon, tab, space or one character", text("CHAR"))
    ]
    header: Annotated[bool | None, Option("whether the first row names the columns", YES_OR_NO)]
    skip_lines: Annotated[int | None, Option("ignore the first N lines", whole(0))]
    comments: Annotated[
        str | None, Option("the characters that start a comment line, or none", text("CHARS"))
    ]
    bipartite: Annotated[
        bool | None, Option("the two columns name different vertices, even by equal names")
    ]
    deletes: Annotated[
        str | Sequence[str] | None,
        Option(
            "the values that delete in the column of operations, such as close; all others insert",
            text("WORDS", list, tuple, expected=_WORDS),
        ),
    ]
    directed: Annotated[
        bool | None,
        Option("whether deleting u v leaves the edge in place while v u remains", YES_OR_NO),
    ]
    encoding: Annotated[str | None, Option("such as cp1251 or shift_jis", text("NAME"))]
    member: Annotated[
        str | None, Option("the file to read from a zip or tar archive", text("NAME"))
    ]
    date_format: Annotated[
        str | None,
        Option(
            "dmy, mdy, a pattern such as %Y%m%d, days (as in a spreadsheet) or number",
            text("FORMAT"),
        ),
    ]


@section("deletions from any graph file")
class _WindowOptions(TypedDict, total=False):
    window: Annotated[
        float | Decimal | str | None,
        Option(
            "delete an edge T time units after it was last seen; dates count in seconds, and 15m, "
            "6h, 7d and 2w are understood",
            text("T", Number, expected="a number, or a string such as '6h'"),
        ),
    ]
    window_edges: Annotated[int | None, Option("keep only the K edges seen last", whole(1, "K"))]
    by_time: Annotated[bool | None, Option("whether to sort by time without a window", YES_OR_NO)]


@section("limits on a graph file")
class ReadingOptions(_FormatOptions, _WindowOptions, total=False):
    max_vertices: Annotated[
        int | None, Option("the most vertices", whole(1), otherwise=f"{MAX_VERTICES:,}")
    ]
    max_line_length: Annotated[
        int | None,
        Option(
            "the longest line, in characters", kinds.SIZE, otherwise=f"{MAX_LINE_LENGTH >> 20}M"
        ),
    ]
    max_bytes: Annotated[
        int | None,
        Option(
            "the size after decompression",
            kinds.SIZE,
            otherwise=f"{MAX_BYTES >> 30}G, and less for a file that expands implausibly",
        ),
    ]


@section("the search")
class VerifyOptions(BudgetOptions, RunOptions, ReportOptions, total=False):
    engine: Annotated[
        Engine | Sequence[Engine] | Literal["swarm,hypothesis"] | None,
        Option(
            "how updates are chosen: swarm (scripted hard cases, and random runs that each use "
            "their own mix of moves), hypothesis (a state machine), exhaustive (every short "
            "sequence) or atheris (guided by coverage); several share the budget",
            _ENGINES,
            otherwise={"verify": "swarm", "checks": "hypothesis,swarm"},
        ),
    ]
    engines: Annotated[
        Sequence[Engine] | None, Option("another name for engine", _ENGINES, has_flag=False)
    ]
    length: Annotated[
        int | None,
        Option(
            "the exhaustive engine tries every sequence of K updates on --max-n vertices",
            whole(1, "K"),
            otherwise="as long as the budget allows",
        ),
    ]
    strict: Annotated[
        bool | None,
        Option(
            "call a pass inconclusive if it is shallow, which means that the budget ended before "
            "the search got to all the large degrees, graphs and long runs that it aims at"
        ),
    ]
    full: Annotated[
        bool | None,
        Option("go on past the budget, until each of those sizes is reached or proves too slow"),
    ]


@section("the search")
class ChecksOptions(VerifyOptions, total=False):
    profile: Annotated[
        Profile | None,
        Option(
            "the budget, unless time or updates gives one",
            one_of(get_args(Profile)),
            otherwise="DYNCOLOR_PROFILE in the environment, or else quick",
            has_flag=False,
        ),
    ]


@section("the replay")
class ReplayOptions(RunOptions, ReadingOptions, ReportOptions, total=False):
    check: Annotated[
        CheckMode | None,
        Option(
            "read all colors after every update, or a sample; auto goes by the size",
            one_of(get_args(CheckMode)),
            "auto",
        ),
    ]
    colors: Annotated[
        Place | None,
        Option(
            "write the final coloring, a vertex or edge to a line; as CSV if PATH ends in .csv",
            OUTPUT,
        ),
    ]
    csv: Annotated[
        Place | None,
        Option("write a row for each target: its colors, recourse, time and memory", OUTPUT),
    ]
    shrink: Annotated[
        bool | None,
        Option(
            "make a failing trace smaller, and save that under --out (a graph file's always is)"
        ),
    ]
    debug: Annotated[
        bool | None,
        Option("run a Python target in this process, and stop in pdb before the update that fails"),
    ]
    reading: Annotated[
        ReadingOptions | None,
        Option("keywords for reading the file, as a dict", kinds.KEYWORDS, has_flag=False),
    ]


@section("the claims (amortized, up to a constant, and in terms of delta, n and m)")
class CostOptions(TimeOptions, RunOptions, ReportOptions, total=False):
    update_time: Annotated[
        Expression | None, Option("the CPU time of an update, such as 'log2(delta)'", EXPRESSION)
    ]
    space: Annotated[Expression | None, Option("the memory, such as 'n+m'", EXPRESSION)]
    recourse: Annotated[
        Expression | None, Option("the colors that an update changes, such as 1", EXPRESSION)
    ]
    worst_case: Annotated[
        bool | None,
        Option("hold each single update to the time and recourse, by probe_work and not the clock"),
    ]
    adversary: Annotated[
        Adversary | None,
        Option(
            "whether the updates may depend on the target's random choices (adaptive) or not",
            one_of(get_args(Adversary)),
            "oblivious",
        ),
    ]
    workload: Annotated[
        Workload | Sequence[Workload] | None,
        Option(
            "play only these: your own as FILE.py:function, where function(n, max_degree, seed) "
            f"yields ('+', u, v) and ('-', u, v); or {', '.join(NAMES)}",
            several(
                Kind("NAME", "a name or a function", lambda w: isinstance(w, str) or callable(w)),
                commas=True,
            ),
        ),
    ]
    export: Annotated[
        str | int | None,
        Option(
            "judge nothing, but save the workload as a trace at this size, such as n=4096",
            text("SIZE", Number, expected="a size such as 4096 or 'n=4096'"),
        ),
    ]


@section(f"the campaign (it is kept in --out, by default {DEFAULT_OUT}/campaign-TARGET)")
class FuzzOptions(BudgetOptions, RunOptions, ReportOptions, ReadingOptions, total=False):
    engine: Annotated[
        Sequence[Engine] | None,
        Option(
            "how updates are chosen: atheris (guided by coverage), swarm (scripted hard cases and "
            "random runs) or hypothesis (a state machine)",
            several(one_of(("atheris", "swarm", "hypothesis")), commas=True),
            otherwise="the first two, or without Atheris the last two",
        ),
    ]
    keep_going: Annotated[bool | None, Option("go on past a finding, and group them by cause")]
    maximize: Annotated[
        Literal["work", "recourse"] | None,
        Option("look for the costliest update, and save its trace", one_of(("work", "recourse"))),
    ]
    seed_from: Annotated[
        Sequence[Place] | None,
        Option("add a trace or a graph file to the saved inputs", several(kinds.INPUT)),
    ]
    minimize: Annotated[bool | None, Option("only drop the saved inputs that add no coverage")]
    scheduler: Annotated[
        str | None, Option("run on this Dask cluster, whose network you trust", text("ADDRESS"))
    ]


KEYWORDS_OF: dict[str, type] = {
    "verify": VerifyOptions,
    "replay": ReplayOptions,
    "cost": CostOptions,
    "fuzz": FuzzOptions,
    "checks": ChecksOptions,
    "state_machine": MachineOptions,
}
"""For each command or Python function, the options that it takes."""

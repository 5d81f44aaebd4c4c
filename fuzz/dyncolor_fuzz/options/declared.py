"""Every option, declared once. A command takes the options of the classes that it inherits.

To add one, write its type and its help in the class of the commands that take it. A `bool` is a
switch and a `Literal` a choice; any other type names its `Kind`. Then give the job's options (such
as `Scope`) a field of the same name, which `Request` fills.
"""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from numbers import Number, Real
from typing import Annotated, Any, Literal, TypedDict, get_args

from dyncolor_fuzz import settings
from dyncolor_fuzz.cost.options import COST_SECONDS
from dyncolor_fuzz.cost.workloads.catalog import NAMES
from dyncolor_fuzz.options import kinds
from dyncolor_fuzz.options.declaring import Default
from dyncolor_fuzz.options.kinds import one_of, seconds, several, text, whole
from dyncolor_fuzz.reports.files import StrPath
from dyncolor_fuzz.sandbox.supervisor import Limits
from dyncolor_fuzz.streams.options import FORMATS, MAX_BYTES, MAX_LINE_LENGTH, MAX_VERTICES
from dyncolor_fuzz.triage.confirm import SHRINK_SECONDS

IN_HELP = {"formats": ", ".join(FORMATS), "workloads": ", ".join(NAMES)}
"""What a help text may name in braces."""

Count = Annotated[int | None, whole(1)]
Expression = Annotated[str | float | None, text("EXPR", Real, expected="an expression or a number")]
Output = Annotated[StrPath | None, kinds.OUTPUT]
YesOrNo = Annotated[bool | None, kinds.YES_OR_NO]
Engine = Literal["swarm", "hypothesis", "exhaustive", "atheris"]
Workload = str | Callable[..., Any]

_ENGINES = several(one_of(get_args(Engine)), commas=True)
_CAMPAIGN_ENGINES = several(one_of(("atheris", "swarm", "hypothesis")), commas=True)
_COLUMNS = kinds.Kind("LIST", "a string or a list of strings", several(text("LIST")).accepts)
_WORKLOADS = several(kinds.NAME_OR_FUNCTION, commas=True)
_SEED = Default(
    words="in the shell a new one, in Python 0", replay="the trace's, or 0", fuzz="a new one"
)
_TIME = Default(
    verify=f"{settings.DEFAULT_SECONDS:g}; up to {settings.MOST_DEFAULT_SECONDS:g} for a slow one",
    cost=f"up to {COST_SECONDS:g}",
    fuzz=f"{settings.CAMPAIGN_SECONDS:g}",
)
_WORKERS = Default(
    words="1",
    verify=f"one a core, up to {settings.MOST_DEFAULT_WORKERS}; 1 with --updates or in Python",
)


class NamingOptions(TypedDict, total=False):
    """The target."""

    cmd: Annotated[str | Sequence[str] | None, several(text("'PROGRAM ARGS'"))]
    """The target is this program, which speaks the line protocol (`dyncolor init c` writes one)."""
    option: Annotated[Mapping[str, Any] | None, kinds.KEYWORDS]
    """A keyword for the constructor, such as beta=3."""
    max_degree: Annotated[int | None, whole(1, "D")]
    """The highest degree that the target supports."""


class TargetOptions(NamingOptions, total=False):
    """The target."""

    max_n: Annotated[int | None, whole(2)]
    """The most vertices that the target supports."""
    static: bool | None
    """The target colors from scratch: a function on networkx graphs, or a program."""
    fair_draws: bool | None
    """Never make a Python target's random numbers repeat, as some runs do to force ties."""


class ContractOptions(TypedDict, total=False):
    """What a right coloring is.

    Only the types are here. The fields of `dyncolor_spec.contract.Contract` declare the rest.
    """

    palette: Expression
    first_color: Literal[0, 1] | None
    max_recourse: Expression
    graphs: Literal["any", "forest", "bipartite"] | None
    uncolored: object
    uncolored_anytime: bool | None
    max_degeneracy: int | None
    problem: object
    min_n: int | None
    any_ids: bool | None


class MachineOptions(TargetOptions, ContractOptions):
    """Hypothesis's own settings give a state machine its budget and its seed."""


class RunOptions(MachineOptions, total=False):
    """Running the target."""

    timeout: Annotated[float | None, seconds(is_limit=True), Default(Limits.timeout)]
    """The time allowed for one update."""
    memory: Annotated[int | None, whole(1, "MB"), Default(Limits.memory)]
    """The megabytes that the target may take, once loaded."""
    seed: Annotated[int | None, whole(0), _SEED]
    """The seed of all random choices."""
    shrink_time: Annotated[float | None, seconds(0, is_limit=True), Default(SHRINK_SECONDS)]
    """The most time spent on making a counterexample smaller; 0 turns that off."""
    out: Annotated[StrPath | None, kinds.FOLDER, Default(words=str(settings.DEFAULT_OUT))]
    """Where counterexamples are saved."""


class TimeOptions(TypedDict, total=False):
    """The budget."""

    time: Annotated[float | None, seconds(), _TIME]
    """How long to spend on each target."""


class BudgetOptions(TimeOptions, total=False):
    """The budget."""

    updates: Count
    """Stop after N updates; under one seed, the search then repeats exactly."""
    workers: Annotated[Count, _WORKERS]
    """How many processes search at once."""


class ReportOptions(TypedDict, total=False):
    """Reports (the path - is stdout)."""

    verbose: bool | None
    """Show all the counters of a result."""
    json: Output
    """Write the result as JSON."""
    junit: Output
    """Write JUnit XML, one case for each check."""
    html: Output
    """Write one self-contained page."""


class ReadingOptions(TypedDict, total=False):
    """Reading a graph file (its layout is detected, as far as these leave it open)."""

    format: Annotated[str | None, text("NAME")]
    """{formats}; or fuzz-input, for a file that libFuzzer saved and that has been renamed."""
    columns: Annotated[str | Sequence[str] | None, _COLUMNS]
    """What each column holds, such as t,u,v: u and v (the ends), t (time), op (insert or delete),
    w or _ (ignored); or by name or number, such as u=caller,v=callee,t=4."""
    delimiter: Annotated[str | None, text("CHAR")]
    """Comma, semicolon, tab, space or one character."""
    header: YesOrNo
    """Whether the first row names the columns."""
    skip_lines: Annotated[int | None, whole(0)]
    """Ignore the first N lines."""
    comments: Annotated[str | None, text("CHARS")]
    """The characters that start a comment line, or none."""
    bipartite: bool | None
    """The two columns name different vertices, even where the names are equal."""
    deletes: Annotated[str | Sequence[str] | None, text("WORDS", list, tuple)]
    """The values that delete in the column of operations, such as close; all others insert."""
    directed: YesOrNo
    """Whether deleting u v leaves the edge in place while v u remains."""
    encoding: Annotated[str | None, text("NAME")]
    """Such as cp1251 or shift_jis."""
    member: Annotated[str | None, text("NAME")]
    """The file to read from a zip or tar archive."""
    date_format: Annotated[str | None, text("FORMAT")]
    """Dmy, mdy, a pattern such as %Y%m%d, days (as in a spreadsheet) or number."""
    window: Annotated[float | Decimal | str | None, text("T", Number, expected="a number or text")]
    """Delete an edge T time units after it was last seen; dates count in seconds, and 15m, 6h, 7d
    and 2w are understood."""
    window_edges: Annotated[int | None, whole(1, "K")]
    """Keep only the K edges seen last, and delete older ones."""
    by_time: YesOrNo
    """Whether to sort by time without a window."""
    max_vertices: Annotated[Count, Default(words=f"{MAX_VERTICES:,}")]
    """The most vertices to read."""
    max_line_length: Annotated[int | None, kinds.SIZE, Default(words=f"{MAX_LINE_LENGTH >> 20}M")]
    """The longest line, in characters."""
    max_bytes: Annotated[int | None, kinds.SIZE, Default(words=f"up to {MAX_BYTES >> 30}G")]
    """The most bytes after decompression."""


class VerifyOptions(BudgetOptions, RunOptions, ReportOptions, total=False):
    """The search."""

    engine: Annotated[
        Engine | Sequence[Engine] | Literal["swarm,hypothesis"] | None,
        _ENGINES,
        Default(verify="swarm", checks="hypothesis,swarm"),
    ]
    """How updates are chosen: swarm (scripted hard cases, and random runs that each use their own
    mix of moves), hypothesis (a state machine), exhaustive (every short sequence) or atheris
    (guided by coverage). Several share the budget."""
    engines: Annotated[Sequence[Engine] | None, _ENGINES]
    """Another name for engine."""
    length: Annotated[int | None, whole(1, "K"), Default(words="as long as the budget allows")]
    """The exhaustive engine tries every sequence of K updates on --max-n vertices."""
    strict: bool | None
    """Call a pass inconclusive if it is shallow: if the budget ended before the search got to all
    the high degrees, large graphs and long runs that it aims at."""
    full: bool | None
    """Go on past the budget, until each of those sizes is reached or proves too slow."""


class ChecksOptions(VerifyOptions, total=False):
    """The budget."""

    profile: Literal["quick", "deep"] | None
    """The budget, unless time or updates gives one (default: $DYNCOLOR_PROFILE, or quick)."""


class ReplayOptions(RunOptions, ReadingOptions, ReportOptions, total=False):
    """The replay."""

    check: Annotated[Literal["auto", "every", "sampled"] | None, Default("auto")]
    """Read all colors after every update, or only a sample; auto goes by the size."""
    labels: Annotated[StrPath | None, kinds.INPUT]
    """The vertices' labels under --problem: a file with a vertex and its label on each line; or for
    the two sides of a --bipartite graph, two labels, as in row,column."""
    repeat: Annotated[int | None, whole(1, "K")]
    """Time each target K times, taking turns, and give the median and the range."""
    colors: Output
    """Write the final coloring, a vertex or edge to a line; as CSV if PATH ends in .csv."""
    csv: Output
    """Write a row for each target: its colors, recourse, time and memory."""
    shrink: bool | None
    """Make a failing trace smaller, and save that under --out (a graph file's always is)."""
    debug: bool | None
    """Run a Python target in this process, and stop in pdb before the update that fails."""
    reading: Annotated[ReadingOptions | None, kinds.KEYWORDS]
    """The keywords for reading a graph file, as a dict."""


class CostOptions(TimeOptions, RunOptions, ReportOptions, total=False):
    """The claims (amortized, up to a constant, for n vertices, m edges and degrees up to delta)."""

    update_time: Expression
    """The CPU time of an update, such as 'log2(delta)'."""
    query_time: Expression
    """The CPU time of a read of one color. With it, reads are not charged to updates."""
    call_time: Expression
    """Under --static: the CPU time of one call, such as 'n+m'."""
    space: Expression
    """The memory, such as 'n+m'."""
    recourse: Expression
    """How many colors an update changes, such as 1."""
    worst_case: bool | None
    """Hold each single update to the time and recourse, by probe_work and not the clock."""
    adversary: Annotated[Literal["oblivious", "adaptive"] | None, Default("oblivious")]
    """Whether the updates are fixed in advance, or may depend on the target's random choices."""
    workload: Annotated[Workload | Sequence[Workload] | None, _WORKLOADS]
    """Play only these: your own as FILE.py:function, where function(n, max_degree, seed) yields
    ('+', u, v) and ('-', u, v), and may read colors by a further parameter, color; or
    {workloads}."""
    export: Annotated[str | int | None, text("SIZE", Number)]
    """Judge nothing, but save the workload as a trace at this size, such as n=4096."""


class FuzzOptions(BudgetOptions, RunOptions, ReportOptions, ReadingOptions, total=False):
    """The campaign (it is kept in --out, or else in dyncolor-out/campaign-TARGET)."""

    engine: Annotated[Sequence[Engine] | None, _CAMPAIGN_ENGINES]
    """How updates are chosen: atheris (guided by coverage), swarm (scripted hard cases and random
    runs) or hypothesis (a state machine). The first two run, or without Atheris the last two."""
    keep_going: bool | None
    """Go on past a finding, and group the findings by cause."""
    maximize: Literal["work", "recourse"] | None
    """Save the trace of the update with the most work, by probe_work, or the most recolorings."""
    seed_from: Annotated[Sequence[StrPath] | None, several(kinds.INPUT)]
    """Add a trace or a graph file to the campaign's saved inputs."""
    minimize: bool | None
    """Only drop the saved inputs that add no coverage."""
    scheduler: Annotated[str | None, text("ADDRESS")]
    """Run on this Dask cluster, whose network you trust."""


KEYWORDS_OF: dict[str, type] = {
    "verify": VerifyOptions,
    "replay": ReplayOptions,
    "cost": CostOptions,
    "fuzz": FuzzOptions,
    "checks": ChecksOptions,
    "state_machine": MachineOptions,
}
"""For each command or Python function, the options that it takes."""

"""What a result says, apart from how it is shown: a document is made of a few kinds of block.

All strings are plain text. The renderers wrap them, align them and make them safe to show.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.reports.wording import count


@dataclass(frozen=True)
class Sentence:
    """Prose after a label, as in `Held: no two neighbors share a color.` The label may be empty."""

    label: str
    text: str
    code: Sequence[str] = ()
    """The paths and commands in `text`. No line is broken inside one, or between backticks."""
    tone: str = ""
    """`inconclusive` or `undecided` makes it a colored notice on the page."""


@dataclass(frozen=True)
class Fact:
    """A short label and a list, as in `checked  crash, proper`. Lines break only between items."""

    label: str
    items: Sequence[str]
    separator: str = ", "
    """A newline gives each item a line of its own."""


@dataclass(frozen=True)
class Listing:
    """A command, code or a log. It is never wrapped, and the page has a button that copies it."""

    label: str
    """One word, for the text."""
    title: str
    """For the page."""
    text: str
    folded: bool = False
    """Whether the page hides it until it is clicked."""
    inline: bool = False
    """Whether the text has it on the line of its label, as suits a command."""


@dataclass(frozen=True)
class Cell:
    """A table's cell that is more than text on the page."""

    text: str
    tone: str = ""
    """`pass`, `fail`, `inconclusive` or `undecided` makes it a badge."""
    link: str = ""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    """A newline in one stacks its words in the text. With none, there is no row of headings."""
    rows: Sequence[Sequence[str | Cell]]
    align: str = ""
    """For each column, `<` for flush left or `>` for flush right. The default is left."""


@dataclass(frozen=True)
class Counters:
    """Which checks were made, and what the runs reached."""

    outcomes: Mapping[str, str]
    """`pass`, `fail` or `undecided` for each check."""
    palette: str
    situations: Mapping[str, int]
    required: frozenset[str]
    """The situations that a pass needs."""
    peaks: Mapping[str, int]


@dataclass(frozen=True)
class Axis:
    title: str = ""
    format: Callable[[float], str] = count
    """Makes the label of a tick."""
    base: int | None = None
    """For a logarithmic axis, the number at whose powers the ticks stand. A linear one has 0."""
    least_step: float = 1
    """Between the ticks of a linear axis."""
    include: Sequence[float] = ()
    """Values that the axis spans besides its chart's own, so that charts can share a scale."""


class Stroke(Enum):
    COLORED = auto()
    """One of several equals. It has the same color in each chart of its block, and a legend."""
    BOLD = auto()
    FAINT = auto()
    GUIDE = auto()
    """Dashed, and named in the corner, as for a claim. It may run out of the chart."""


@dataclass(frozen=True)
class Line:
    name: str
    points: Sequence[tuple[float, float]]
    stroke: Stroke = Stroke.BOLD
    tips: Sequence[str] = ()
    """If given, each point gets a dot that shows its tip under the mouse."""


@dataclass(frozen=True)
class Chart:
    caption: str
    x: Axis
    y: Axis
    lines: Sequence[Line]
    marks: Sequence[float] = ()
    """The values of x at which something happened. Each gets a red dashed line."""


@dataclass(frozen=True)
class Charts:
    """Charts side by side. Only the page shows them."""

    title: str
    charts: Sequence[Chart]
    key: str = ""
    """How to read them."""


@dataclass(frozen=True)
class Counterexample:
    """One failure of one check."""

    check: str
    message: str
    blocks: "Sequence[Block]" = ()
    """What there is to know about it."""
    listings: Sequence[Listing] = ()
    """Its log, and the ways to run it again."""
    failure: Failure | None = None
    """The page draws its trace step by step. None if the evidence is a measurement."""
    steps: Fact | None = None
    """What the text shows in the place of that drawing."""


Block: TypeAlias = Sentence | Fact | Listing | Table | Counters | Charts | Counterexample


@dataclass(frozen=True)
class Document:
    """All that is said of one target."""

    verdict: str
    name: str
    effort: Sequence[str]
    """The rest of the first line: the updates, the time, the seed."""
    gist: str
    """The finding in a few words, for a table of several targets."""
    body: Sequence[Block]
    details: Sequence[Block] = ()
    """The page always has these. The text has them under -v, unless there is a counterexample."""
    shallow: str = ""
    """What a shallow search missed, and what would reach it."""

    @property
    def counterexamples(self) -> list[Counterexample]:
        return [block for block in self.body if isinstance(block, Counterexample)]

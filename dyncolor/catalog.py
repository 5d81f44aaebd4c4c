"""The references and their mutants by name. Plain data: nothing is imported until it is used."""

from collections.abc import Callable
from dataclasses import dataclass

Options = dict[str, object]


@dataclass(frozen=True)
class Entry:
    factory: str
    """`module:Class`."""
    summary: str
    variants: tuple[Options, ...] = ({},)
    """The sets of constructor options to verify, the most telling one first."""
    section: str = ""
    """Where the paper describes a reference."""
    check: str = ""
    """The check that catches a mutant."""


def _reference(factory: str, section: str, summary: str, *variants: Options) -> Entry:
    return Entry(f"dyncolor.algorithms.{factory}", summary, variants or ({},), section=section)


_BETAS: tuple[Options, ...] = ({"beta": 2}, {"beta": 3}, {"beta": 4}, {"beta": 21})

REFERENCES: dict[str, Entry] = {
    "greedy": _reference("greedy:Greedy", "§1", "Δ+1 colors, first fit, O(Δ) worst case"),
    "random-palette": _reference(
        "random_palette:RandomPalette",
        "§2.1",
        "(1+ε)Δ colors, O(1/ε) expected",
        {"epsilon": 1},
        {"epsilon": 0.25},
    ),
    "blank-unique": _reference(
        "blank_unique:BlankUnique", "§2.1", "Δ+1 colors, one chain of recolorings, no time bound"
    ),
    "two-level": _reference("two_level:TwoLevel", "§2.2", "4Δ colors, O(√Δ) amortized"),
    "levels": _reference("levels:Levels", "§3", "Δ+1 colors, O(log Δ) expected", *_BETAS),
    "tuples": _reference(
        "tuples:Tuples",
        "§4",
        "λ^L colors, O(λ²L²) amortized: linear in Δ to 64,000 unless you give epsilon",
        {},
        {"depth": 3},
        {"depth": 4},
        {"paper": True},
    ),
    "edge-tree": _reference(
        "edge_tree:EdgeTree", "§5", "2Δ−1 edge colors, O(log Δ) steps at worst"
    ),
    "levels-local": _reference(
        "levels:LevelsLocal", "§6.1", "deg(v)+1 colors, O(log Δ) expected", *_BETAS
    ),
    "tuples-local": _reference(
        "tuples_local:TuplesLocal",
        "§6.2",
        "(1+o(1))·deg(v) colors, O(Δ^(2/L)) amortized at depth L",
        {"depth": 3},
        {"depth": 2},
        {"depth": 4},
    ),
    "tuples-blocks": _reference(
        "tuples_blocks:TuplesBlocks",
        "§6.2",
        "(1+o(1))·deg(v) colors, O(log⁵ Δ) amortized",
        {"width": 2},
        {"width": 32},
    ),
    "edge-local": _reference(
        "edge_tree:EdgeLocal", "§6.3", "2·max(deg u, deg v)−1 edge colors, O(log Δ) steps at worst"
    ),
}

MUTANTS: dict[str, Entry] = {}


def _mutants_of(reference: str, module: str, **options: object) -> Callable[..., None]:
    """A function that enters the class `factory` of `module` as the mutant `reference-fault`."""

    def add(fault: str, factory: str, check: str, summary: str) -> None:
        factory = f"dyncolor.mutants.{module}:{factory}"
        MUTANTS[f"{reference}-{fault}"] = Entry(factory, summary, (options,), check=check)

    return add


_add = _mutants_of("greedy", "warm_ups")
_add("short-scan", "ShortScan", "proper", "looks at only the 16 newest neighbors")
_add("tidy", "Tidy", "one-end", "resets a vertex that loses its last edge")
_add("rescan", "Rescan", "work", "scans the neighbors once for each color")
_add("secretive", "Secretive", "changed", "does not report what it recolored")

_add = _mutants_of("random-palette", "warm_ups")
_add("older-end", "OlderEnd", "last-recolored", "moves the end recolored first")
_add("restless", "Restless", "chain", "recolors at every insertion")
_add("one-choice", "OneChoice", "enough-choices", "draws from one color")
_add("loaded-dice", "LoadedDice", "expected-work", "every draw comes out 0")

_add = _mutants_of("blank-unique", "warm_ups")
_add("no-chain", "NoChain", "proper", "leaves the robbed neighbor as it is")
_add("delta-colors", "DeltaColors", "sampling", "has Δ colors, so a chain may never end")

_add = _mutants_of("two-level", "warm_ups")
_add("first-type", "FirstTypeWithRoom", "potential", "takes the first type under half full")

_add = _mutants_of("levels", "levels", beta=2)
_add("double-count", "DoubleCount", "mu", "as printed: a move up counts χ(x) twice in μ⁺")
_add("never-down", "NeverDown", "invariant-1", "never moves a vertex down")
_add("late-up", "LateUp", "invariant-2", "moves up one neighbor too late")
_add("early-down", "EarlyDown", "needless-move", "moves down one neighbor too soon")
_add("down-first", "DownFirst", "mend-order", "mends Invariant 1 before Invariant 2")
_add("one-level-up", "OneLevelUp", "after-move", "moves up by one level at a time")
_add("overshoot", "Overshoot", "tokens", "moves up four levels too far")
_add("down-to-bottom", "DownToBottom", "after-move", "always moves down to level 4")
_add("stale-list", "StaleList", "lists", "keeps a lost neighbor in a list")
_add("small-sample", "SmallSample", "sampling", "draws from only β^(ℓ−1) colors")
_add("whole-palette", "WholePalette", "work", "lists the whole palette for each draw")

_add = _mutants_of("levels-local", "levels", beta=2)
_add("as-printed", "KeepsColorOnDeletion", "palette", "as printed: a deletion never recolors")

_add = _mutants_of("tuples", "tuples", depth=3)
_add("no-cascade", "NoCascade", "prefix-bound", "ignores the neighbors of a repaired vertex")
_add("from-the-top", "FromTheTop", "repair-index", "always repairs from index 1")
_add("deepest-set-only", "DeepestSetOnly", "sets", "as printed: a deletion updates only N*_i")
_add("skips-last-value", "SkipsLastValue", "least-used", "searches only λ−1 values")
_add("recount", "Recount", "work", "inspects every neighbor at each insertion")

_add = _mutants_of("tuples-local", "tuples")
_add("no-rebuild", "NoRebuild", "coordinates", "keeps a tuple that a lower λ rules out")
_add("sparse-numbers", "SparseNumbers", "local-palette", "uses only even colors")

_add = _mutants_of("tuples-blocks", "blocks", width=2)
_add("never-falls", "NeverFalls", "block-degree", "keeps its block however far its degree falls")
_add("no-floor", "NoFloor", "block-choice", "lets a hub into a block too small to pay for it")
_add("no-gap", "NoGap", "potential", "enters a block in which it is at once full")
_add("no-cascade", "NoCascade", "prefix-bound", "ignores the neighbors in a new block")
_add("spaced-colors", "SpacedColors", "local-palette", "skips a color after each block")

_add = _mutants_of("edge-tree", "edges")
_add("linear-scan", "LinearScan", "work", "colors correctly, but in O(Δ) time")
_add("full-range", "EntersFullRange", "search", "searches ranges that may have no room")
_add("one-end", "OneEnd", "proper", "searches the tree of one end only")
_add("stale-root", "StaleRoot", "counters", "a deletion leaves a root's counter too high")
_add("recolors", "Recolors", "few-recolored", "a deletion recolors edges, as only §6.3 may")

_add = _mutants_of("edge-local", "edges")
_add("one-lost-color", "OneLostColor", "palette", "recolors one edge at each end, not two")
_add("unreported", "Unreported", "events", "reports no search for a recolored edge")

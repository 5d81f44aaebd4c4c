"""The references and their mutants by name. Plain data: nothing is imported until it is used."""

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


def _mutant(factory: str, check: str, summary: str, **options: object) -> Entry:
    return Entry(f"dyncolor.mutants.{factory}", summary, (options,), check=check)


MUTANTS: dict[str, Entry] = {
    "greedy-short-scan": _mutant(
        "warm_ups:ShortScan", "proper", "looks at only the 16 newest neighbors"
    ),
    "greedy-tidy": _mutant("warm_ups:Tidy", "one-end", "resets a vertex that loses its last edge"),
    "greedy-rescan": _mutant("warm_ups:Rescan", "work", "scans the neighbors once for each color"),
    "greedy-secretive": _mutant(
        "warm_ups:Secretive", "changed", "does not report what it recolored"
    ),
    "random-palette-older-end": _mutant(
        "warm_ups:OlderEnd", "last-recolored", "moves the end recolored first"
    ),
    "random-palette-restless": _mutant("warm_ups:Restless", "chain", "recolors at every insertion"),
    "random-palette-one-choice": _mutant(
        "warm_ups:OneChoice", "enough-choices", "draws from one color"
    ),
    "random-palette-loaded-dice": _mutant(
        "warm_ups:LoadedDice", "expected-work", "every draw comes out 0"
    ),
    "blank-unique-no-chain": _mutant(
        "warm_ups:NoChain", "proper", "leaves the robbed neighbor as it is"
    ),
    "blank-unique-delta-colors": _mutant(
        "warm_ups:DeltaColors", "sampling", "has Δ colors, so a chain may never end"
    ),
    "two-level-first-type": _mutant(
        "warm_ups:FirstTypeWithRoom", "potential", "takes the first type under half full"
    ),
    "levels-double-count": _mutant(
        "levels:DoubleCount", "mu", "as printed: a move up counts χ(x) twice in μ⁺", beta=2
    ),
    "levels-never-down": _mutant(
        "levels:NeverDown", "invariant-1", "never moves a vertex down", beta=2
    ),
    "levels-late-up": _mutant(
        "levels:LateUp", "invariant-2", "moves up one neighbor too late", beta=2
    ),
    "levels-early-down": _mutant(
        "levels:EarlyDown", "needless-move", "moves down one neighbor too soon", beta=2
    ),
    "levels-down-first": _mutant(
        "levels:DownFirst", "mend-order", "mends Invariant 1 before Invariant 2", beta=2
    ),
    "levels-one-level-up": _mutant(
        "levels:OneLevelUp", "after-move", "moves up by one level at a time", beta=2
    ),
    "levels-overshoot": _mutant(
        "levels:Overshoot", "tokens", "moves up four levels too far", beta=2
    ),
    "levels-down-to-bottom": _mutant(
        "levels:DownToBottom", "after-move", "always moves down to level 4", beta=2
    ),
    "levels-stale-list": _mutant(
        "levels:StaleList", "lists", "keeps a lost neighbor in a list", beta=2
    ),
    "levels-small-sample": _mutant(
        "levels:SmallSample", "sampling", "draws from only β^(ℓ−1) colors", beta=2
    ),
    "levels-whole-palette": _mutant(
        "levels:WholePalette", "work", "lists the whole palette for each draw", beta=2
    ),
    "levels-local-as-printed": _mutant(
        "levels:KeepsColorOnDeletion", "palette", "as printed: a deletion never recolors", beta=2
    ),
    "tuples-no-cascade": _mutant(
        "tuples:NoCascade", "prefix-bound", "ignores the neighbors of a repaired vertex", depth=3
    ),
    "tuples-from-the-top": _mutant(
        "tuples:FromTheTop", "repair-index", "always repairs from index 1", depth=3
    ),
    "tuples-deepest-set-only": _mutant(
        "tuples:DeepestSetOnly", "sets", "as printed: a deletion updates only N*_i", depth=3
    ),
    "tuples-skips-last-value": _mutant(
        "tuples:SkipsLastValue", "least-used", "searches only λ−1 values", depth=3
    ),
    "tuples-recount": _mutant(
        "tuples:Recount", "work", "inspects every neighbor at each insertion", depth=3
    ),
    "tuples-local-no-rebuild": _mutant(
        "tuples:NoRebuild", "coordinates", "keeps a tuple that a lower λ rules out"
    ),
    "tuples-local-sparse-numbers": _mutant(
        "tuples:SparseNumbers", "local-palette", "uses only even colors"
    ),
    "tuples-blocks-never-falls": _mutant(
        "blocks:NeverFalls", "block-degree", "keeps its block however far its degree falls", width=2
    ),
    "tuples-blocks-no-floor": _mutant(
        "blocks:NoFloor", "block-choice", "lets a hub into a block too small to pay for it", width=2
    ),
    "tuples-blocks-no-gap": _mutant(
        "blocks:NoGap", "potential", "enters a block in which it is at once full", width=2
    ),
    "tuples-blocks-no-cascade": _mutant(
        "blocks:NoCascade", "prefix-bound", "ignores the neighbors in a new block", width=2
    ),
    "tuples-blocks-spaced-colors": _mutant(
        "blocks:SpacedColors", "local-palette", "skips a color after each block", width=2
    ),
    "edge-tree-linear-scan": _mutant(
        "edges:LinearScan", "work", "colors correctly, but in O(Δ) time"
    ),
    "edge-tree-full-range": _mutant(
        "edges:EntersFullRange", "search", "searches ranges that may have no room"
    ),
    "edge-tree-one-end": _mutant("edges:OneEnd", "proper", "searches the tree of one end only"),
    "edge-tree-stale-root": _mutant(
        "edges:StaleRoot", "counters", "a deletion leaves a root's counter too high"
    ),
    "edge-tree-recolors": _mutant(
        "edges:Recolors", "few-recolored", "a deletion recolors edges, as only §6.3 may"
    ),
    "edge-local-one-lost-color": _mutant(
        "edges:OneLostColor", "palette", "recolors one edge at each end, not two"
    ),
    "edge-local-unreported": _mutant(
        "edges:Unreported", "events", "reports no search for a recolored edge"
    ),
}

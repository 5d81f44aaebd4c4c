"""What a result of `cost` may have to say besides its figures."""

from dyncolor_fuzz.model.notes import NoteCode, Reason, Remark


class CostRemark(Remark):
    ENDED = "the growth ended, as {why}"
    ENDLESS = "{workload} was stopped after 32·(n+m) + 10,000 updates"
    NOT_IN_DEGREE = "{workload} was not grown in Δ, as its degrees do not follow it"
    NOT_ADAPTIVE = (
        "no workload that was played reads the colors, so the adversary was oblivious. Yours can, "
        "by a parameter named color or edge_color"
    )
    NO_CLOCK = "the clock was not used: a single update is judged by counts alone"
    NO_COUNT = "the clock cannot tell a time of 1 from one of log Δ, but probe_work would"
    NO_RECOLORING = "no workload made it recolor anything as n grew"
    OFF_HEAP = "its memory does not all come from glibc's malloc, so its resident size was read"
    MAX_RECOURSE = "--max-recourse was checked only on the small graphs that came first"
    FEW_SWEEPS = "past {items:,} vertices and edges, only the colors that were timed were checked"
    WHOLE_READS = (
        "it shows only all colors at once, so a lazy repair that takes less time than listing "
        "them is not seen. {fix}"
    )
    UNSAVED = "{error}"


class CostReason(Reason):
    UNDECIDED = "{check}: {claim} is undecided: {why}"
    NOTHING_MEASURED = "too few sizes were measured to say anything: {remedy}"
    BROKE_OFF = "the measurements broke off, so there is no verdict on the costs"
    FEW_UPDATES = (
        "the coloring is first checked on {wanted:,} updates, and its share of the time ended "
        "after {done:,}. Raise --time"
    )


class Obstacle(NoteCode):
    """Why a claim that was not refuted cannot pass."""

    INTERRUPTED = "it was interrupted"
    UNCONFIRMED = "{gap}, which is too much for a pass and was not confirmed: {remedy}"
    NARROW = "{gap}, which is too much for a pass and too little for a failure: {remedy}"
    UNSURE = "on the workload {workload}, the measurements leave room for a wide gap: {remedy}"
    SUSPECT = "on {workload}, {why}"
    UNREADABLE = "{why}"
    FEW_SIZES = "too few sizes were measured: {remedy}"
    SHORT = "{workload} reached {place}, and a pass needs {needed:,}: {remedy}"
    FEW_SEEDS = "{workload} needs {needed} seeds, and got fewer: {remedy}"
    LAZY = "it repairs when it is read, and {why}"
    VACUOUS = "no two neighbors ever both had a color"


class Remedy(NoteCode):
    """What would let a workload go on, or why nothing would."""

    MORE_TIME = "raise --time"
    MORE_ROOM = "raise --time, --max-degree or --max-n"
    AT_TOP = "that is the largest size at which it can be played"
    MORE_UPDATES = "a workload needs 60 updates or more at each size, and something to aim at"
    LONGER_WINDOW = "after 'start', yield at least as many updates as the graph has edges"
    OUT_OF_TIME = "the time for {workload} at {place} ran out. More --time would play all of it"
    OUT_OF_MEMORY = "it ran out of memory at {place}"
    NO_ROOM = "it would run out of memory at {place}"
    NOT_BUILT = "it could not be built at {place}"
    TIMEOUT = "it passed --timeout at {place}"

"""What a first run shows that a user should know: parts of the target that no check will use."""

import sys
from collections.abc import Iterator

from dyncolor_fuzz.model.notes import Note, Reason, Remark
from dyncolor_fuzz.runner.run import Run
from dyncolor_fuzz.targets.driver import PROBES

_OWN_INVARIANT = "An invariant of your own goes in {prefix}check."


class Unused(Remark):
    SPEC_PROBE = (
        "{prefix}{name} is not used: it serves the spec of one of the paper's algorithms, which "
        "{prefix}spec must name. " + _OWN_INVARIANT
    )
    UNKNOWN_PROBE = "{prefix}{name} is not used: dyncolor calls only {known}. " + _OWN_INVARIANT
    SET_LABEL = "set_label was never called: that takes a --problem with labels"
    MISSPELT = "{problem}.{name} is not used. Did you mean {meant}?"
    NO_PALETTE = "without --palette, only {problem}.valid decides what may be left uncolored"
    UNSEEN_OVERFLOW = (
        "whether a color was free for what is uncolored was not checked: under a problem, that "
        "takes a read after each update. Use --check every."
    )
    OWN_MARK = (
        "{problem} has no member `uncolored`, so its valid is given {mark} as it is, and must "
        "allow for that"
    )
    READER = "the colors came from {reader}(), so {ignored}() is unchecked"
    INNER_CHECKS = "not checked, for want of the probe for {need}: {names}"


class Disabled(Reason):
    ASSERTS = "Python skips `assert` in probe_check: unset PYTHONOPTIMIZE"


def unused_parts(run: Run) -> Iterator[Note]:
    capabilities, contract = run.capabilities, run.contract
    prefix = "probe_" if capabilities.in_process else ""
    for name in capabilities.idle_probes:
        code = Unused.SPEC_PROBE if name in PROBES else Unused.UNKNOWN_PROBE
        yield code(prefix=prefix, name=name, known=", ".join(prefix + each for each in PROBES))
    if "check" in capabilities.probes and capabilities.in_process and sys.flags.optimize:
        yield Disabled.ASSERTS()
    if capabilities.takes_labels and not contract.labels():
        yield Unused.SET_LABEL()
    if contract.problem:
        problem = contract.problem.definition()
        for name, meant in problem.misspellings().items():
            yield Unused.MISSPELT(problem=problem.title, name=name, meant=meant)
        if contract.uncolored and not problem.knows_uncolored:
            yield Unused.OWN_MARK(problem=problem.title, mark=contract.uncolored)
        if contract.demands_free_colors_be_used():
            if "uncolored" not in run.checked():
                yield Unused.UNSEEN_OVERFLOW()
        elif contract.mark() and not contract.uncolored_anytime:
            yield Unused.NO_PALETTE(problem=problem.title)
    if capabilities.ignored and not (run.inner or capabilities.static):
        yield Unused.READER(reader=capabilities.reader, ignored=capabilities.ignored)


def unserved_checks(run: Run) -> Iterator[Note]:
    """The checks of an inner spec that the target's probes cannot serve. The run must be open."""
    unchecked = run.inner.unchecked(run.shown) if run.inner else {}
    for need in sorted(set(unchecked.values())):
        names = ", ".join(sorted(name for name in unchecked if unchecked[name] == need))
        yield Unused.INNER_CHECKS(need=need, names=names)

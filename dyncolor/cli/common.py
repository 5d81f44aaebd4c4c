"""Declared options as flags, and how a command ends."""

import argparse
from collections.abc import Callable, Mapping
from typing import Any

from dyncolor_fuzz.commands import write_reports
from dyncolor_fuzz.options.declaring import by_section, options_in
from dyncolor_fuzz.options.kinds import OUTPUT, Kind
from dyncolor_fuzz.reports.files import write_json as write_json
from dyncolor_fuzz.reports.result import EXIT_STATUS, Report
from dyncolor_fuzz.reports.terminal import Console
from dyncolor_fuzz.targets.names import TARGET_HELP as TARGET_HELP
from dyncolor_fuzz.targets.names import resolve as resolve
from dyncolor_spec.contract import flag
from dyncolor_spec.errors import did_you_mean

INTERRUPTED = 130


def _flag_type(kind: Kind) -> Callable[[str], Any]:
    """The `type` by which argparse reads a value of this kind."""

    def read(text: str) -> Any:
        try:
            if kind.accepts(value := kind.parse(text)):
                return value
        except ValueError:
            pass
        hint = did_you_mean(text, kind.choices)
        raise argparse.ArgumentTypeError(f"expected {kind.expected}, not {text!r}. {hint}".strip())

    return read


class _Join(argparse.Action):
    """Joins the lists, or the dicts, of a flag that is given several times."""

    def __call__(self, parser: Any, args: Any, new: Any, flag: str | None = None) -> None:
        if old := getattr(args, self.dest):
            new = old | new if isinstance(new, dict) else old + new
        setattr(args, self.dest, new)


def add_flags(parser: argparse.ArgumentParser, keywords: type, command: str = "") -> None:
    """A flag for each of these options."""
    for heading, options in by_section(keywords).items():
        group = parser.add_argument_group(heading)
        for name, option in options.items():
            kind = option.kind
            how: dict[str, Any] = {
                "action": argparse.BooleanOptionalAction if kind.negatable else "store_true"
            }
            if kind.metavar:
                action = _Join if kind.repeatable else "store"
                how = {"action": action, "metavar": kind.metavar, "type": _flag_type(kind)}
            if option.has_flag:
                flags = filter(None, (option.short, flag(name)))
                words = option.explain(command).replace("%", "%%")
                group.add_argument(*flags, default=option.default.value, help=words, **how)


def given(args: argparse.Namespace, keywords: type) -> dict[str, Any]:
    """Those of these options that the command line gives, as the keywords of a Python call."""
    values = {name: getattr(args, name, None) for name in options_in(keywords)}
    return {name: value for name, value in values.items() if value is not None}


def console_for(args: argparse.Namespace, keywords: type) -> Console:
    """It talks on stderr if a report goes to stdout."""
    outputs = [name for name, option in options_in(keywords).items() if option.kind is OUTPUT]
    return Console(stdout_taken=any(getattr(args, name) == "-" for name in outputs))


def finish(report: Report, options: Mapping[str, Any]) -> int:
    """Write the reports that were asked for. Returns the exit status."""
    write_reports(report, options)
    if report.verdict != "fail" and any(result.interrupted for result in report.results):
        return INTERRUPTED
    return EXIT_STATUS[report.verdict]

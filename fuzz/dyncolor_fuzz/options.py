"""The keywords of the Python functions. Each is the flag of the same name."""

import difflib
import inspect
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from dyncolor_fuzz.model.results import Report, Result
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target, as_target
from dyncolor_fuzz.reports.files import ReportFiles
from dyncolor_fuzz.reports.text import PrintableResult
from dyncolor_fuzz.sandbox.supervisor import Limits
from dyncolor_fuzz.settings import DEFAULT_OUT, Settings
from dyncolor_fuzz.targets.names import resolve
from dyncolor_fuzz.targets.problems import find_problem
from dyncolor_fuzz.triage.confirm import SHRINK_SECONDS
from dyncolor_spec.contract import TERMS, Contract
from dyncolor_spec.errors import UsageError

TargetLike = Target | str | Callable[..., Any]

_COUNTS = ("updates", "max_degree", "max_n", "length", "memory", "workers")
_SECONDS = ("time", "timeout")


def contract_of(terms: Mapping[str, Any]) -> Contract:
    """From the fields as a user gives them. This is where a problem's code is loaded."""
    problem = terms.get("problem")
    return Contract.of({**terms, "problem": None if problem is None else find_problem(problem)})


def settings_of(
    *,
    time: float | None = None,
    updates: int | None = None,
    seed: int = 0,
    max_degree: int | None = None,
    max_n: int | None = None,
    length: int | None = None,
    timeout: float = Limits.timeout,
    memory: int = Limits.memory,
    shrink_time: float = SHRINK_SECONDS,
    workers: int = 1,
    out: str | os.PathLike[str] = DEFAULT_OUT,
    strict: bool = False,
    full: bool = False,
    fair_draws: bool = False,
    **terms: Any,
) -> Settings:
    """`terms` are the fields of the contract."""
    contract = contract_of(terms)
    scope, limits = (
        Scope(contract, max_degree, max_n, length, bool(fair_draws)),
        Limits(timeout, memory),
    )
    budget = (time, updates, seed, workers)
    return Settings(scope, limits, *budget, Path(out), shrink_time, strict, full=bool(full))


def _target_of(
    target: TargetLike | None,
    contract: Contract,
    *,
    cmd: str | None = None,
    option: Mapping[str, Any] | None = None,
    static: bool = False,
) -> Target:
    if (target is None) == (cmd is None):
        raise UsageError("give one target: a class, its name as 'file.py:Name', or cmd='./mine'")
    if not isinstance(option, Mapping | None):
        raise UsageError(f"option is a dict, such as {{'beta': 3}}, not {option!r}")
    target = resolve(target) if isinstance(target, str) else target
    subject = Target.command(cmd or "") if target is None else as_target(target)
    return subject.with_options(option or {}, contract.options()).as_static(static)


def engines_of(engine: str | Sequence[str]) -> Sequence[str]:
    return [name.strip() for name in engine.split(",")] if isinstance(engine, str) else engine


@dataclass(frozen=True)
class Request:
    """What the keywords of one call ask for."""

    target: Target
    settings: Settings
    files: ReportFiles
    verbose: bool | None = None

    def __post_init__(self) -> None:
        self.files.require_writable()

    @classmethod
    def of(
        cls, target: TargetLike | None, flags: Mapping[str, Any], own: Collection[str] = ()
    ) -> "Request":
        """`own` names the keywords that the caller takes besides, to suggest one for a slip."""
        takers = (_target_of, settings_of, ReportFiles)
        names = [
            inspect.signature(taker).parameters.keys() - {"terms", "contract"} for taker in takers
        ]
        for name, value in flags.items():
            _check(name, value, [*own, "verbose", *TERMS, *sorted(set().union(*names))])
        given = [{k: v for k, v in flags.items() if k in some and v is not None} for some in names]
        settings = settings_of(**given[1], **{k: v for k, v in flags.items() if k in TERMS})
        subject = _target_of(target, settings.scope.contract, **given[0])
        return cls(subject, settings, ReportFiles(**given[2]), flags.get("verbose"))

    def report(self, result: Result) -> Result:
        if isinstance(result, PrintableResult) and self.verbose is not None:
            result.verbose = self.verbose
        self.files.write(Report([result]))
        return result


def _check(name: str, value: object, known: list[str]) -> None:
    if name not in known:
        close = difflib.get_close_matches(name, known, 1)
        hint = f"Did you mean {close[0]}? " if close else ""
        raise UsageError(
            f"there is no keyword {name!r}. {hint}One for the target itself goes in "
            f"option={{{name!r}: …}}."
        )
    number: Any = value
    if value is None:
        return
    if name in _COUNTS and not (isinstance(value, Integral) and number >= 1):
        raise UsageError(f"{name} is a whole number from 1 up, not {value!r}")
    if name in _SECONDS and not (isinstance(value, Real) and number > 0):
        raise UsageError(f"{name} is a number of seconds above 0, not {value!r}")
    if name == "seed" and not isinstance(value, int):
        raise UsageError(f"seed is a whole number, not {value!r}")

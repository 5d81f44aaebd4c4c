"""From the options of one call or command line to what its job needs."""

import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target, as_target
from dyncolor_fuzz.options import kinds
from dyncolor_fuzz.options.declared import KEYWORDS_OF
from dyncolor_fuzz.options.declaring import options_in
from dyncolor_fuzz.reports.files import StrPath, require_outputs
from dyncolor_fuzz.sandbox.playback import try_loading
from dyncolor_fuzz.sandbox.supervisor import Limits
from dyncolor_fuzz.settings import DEFAULT_OUT, Settings
from dyncolor_fuzz.targets.names import TARGET_HELP, resolve
from dyncolor_fuzz.targets.problems import find_problem
from dyncolor_spec.contract import TERMS, Contract
from dyncolor_spec.errors import UsageError, did_you_mean

T = TypeVar("T")
TargetLike = Target | str | Callable[..., Any]

_FIELD_NAMES = {"max_n": "max_vertices", "time": "seconds", "shrink_time": "shrink_seconds"}
"""Where a field of `Scope` or `Settings` is not named as its option is."""
_RUN_AT_DEFAULTS = ("replay", "cost")
"""These run a reference as a user would build it. A search goes through several sets of options."""


@dataclass(frozen=True)
class Request:
    """What one call or command line asks for. Making one finds all bad usage that it can."""

    targets: Sequence[Target]
    settings: Settings
    options: Mapping[str, Any]
    """Those that were given, and the declared defaults of the others."""

    @classmethod
    def of(
        cls,
        command: str,
        targets: Sequence[TargetLike | None],
        given: Mapping[str, Any],
        source: StrPath | None = None,
    ) -> "Request":
        """`source` is the file that the command reads."""
        if command == "replay" and not kinds.INPUT.accepts(source):
            raise UsageError(f"replay takes the path of a trace or a graph, not {source!r:.80}")
        options = checked(command, given)
        settings = _settings(options)
        found = targets_of(
            targets, options, settings.scope.contract, at_defaults=command in _RUN_AT_DEFAULTS
        )
        declared = options_in(KEYWORDS_OF[command])
        written = (kinds.OUTPUT, kinds.FOLDER)
        outputs = {name: options[name] for name in options if declared[name].kind in written}
        require_outputs(outputs, [*_inputs(found, options), *filter(None, [source])])
        return cls(found, settings, options)

    @property
    def target(self) -> Target:
        """For a job that takes exactly one."""
        if len(self.targets) != 1:
            raise UsageError(f"give one target: {TARGET_HELP}, or --cmd 'program args'")
        return self.targets[0]

    def build(self, cls: Callable[..., T], **fields: Any) -> T:
        """A job's own options: a dataclass, whose fields are filled by name, or from `fields`."""
        return _build(cls, self.options, **fields)


def checked(command: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given options in their normal form, and the defaults. None stands for the default."""
    declared = options_in(KEYWORDS_OF[command])
    options = {name: each.default.value for name, each in declared.items() if each.default.value}
    for name, value in given.items():
        if name not in declared:
            _refuse(command, name, value)
        elif value is not None or (name in TERMS and TERMS[name].takes_none):
            kind = declared[name].kind
            if not kind.accepts(value):
                hint = did_you_mean(value, kind.choices) if isinstance(value, str) else ""
                raise UsageError(f"{name} takes {kind.expected}, not {value!r:.80}. {hint}".strip())
            options[name] = kind.normalize(value)
    return options


def _refuse(command: str, name: str, value: object) -> None:
    """Another function's keyword is let through only if it asks for nothing, as None does."""
    takers = [other for other, keywords in KEYWORDS_OF.items() if name in keywords.__annotations__]
    if not takers:
        hint = did_you_mean(name, KEYWORDS_OF[command].__annotations__)
        raise UsageError(
            f"there is no keyword {name!r}. {hint}One for the target itself goes in "
            f"option={{{name!r}: …}}."
        )
    if value is not None and value is not False and (name, value) != ("workers", 1):
        raise UsageError(
            f"{command} has no use for {name}, which is for {', '.join(takers)}. Leave it out."
        )


def targets_of(
    named: Sequence[TargetLike | None],
    options: Mapping[str, Any],
    contract: Contract,
    *,
    at_defaults: bool = False,
) -> list[Target]:
    """The named targets and then the programs, each with its constructor's options."""
    shared, targets = options.get("option", {}), []
    for each in (*named, *map(Target.command, options.get("cmd", ()))):
        if each is not None:
            target = resolve(each, at_defaults) if isinstance(each, str) else as_target(each)
            target = target.with_options(shared, contract.options())
            targets.append(target.as_static(options.get("static", False)))
    if contract.any_ids and any(each.argv or not each.static for each in targets):
        raise UsageError(
            "--any-ids is for a Python function under --static. A class or a program always gets "
            "the vertices 0..n-1: leave it out."
        )
    return targets


def _inputs(targets: Sequence[Target], options: Mapping[str, Any]) -> Iterator[StrPath]:
    """The user's files that the options name, which no report may overwrite."""
    yield from options.get("seed_from", ())
    yield from filter(None, [options.get("labels")])
    for target in targets:
        yield from filter(os.path.isfile, (target.argv or ())[:1])
    names = [target.factory for target in targets]
    for name in (*names, options.get("problem"), *options.get("workload", ())):
        if isinstance(name, str) and ":" in name:
            yield name.rpartition(":")[0]


def contract_of(terms: Mapping[str, Any]) -> Contract:
    """From the fields as a user gives them. This is where a problem's code is loaded."""
    given = terms.get("problem")
    problem = None if given is None else find_problem(given, try_loading)
    return Contract.of({**terms, "problem": problem})


def _settings(options: Mapping[str, Any]) -> Settings:
    fields = {_FIELD_NAMES.get(name, name): value for name, value in options.items()}
    # `max_vertices` is also an option of its own, which limits a graph file.
    scope = _build(Scope, fields, contract=contract_of(options), max_vertices=options.get("max_n"))
    out = Path(options.get("out", DEFAULT_OUT))
    return _build(Settings, fields, scope=scope, limits=_build(Limits, fields), out=out)


def _build(cls: Callable[..., T], options: Mapping[str, Any], /, **fields: Any) -> T:
    names = inspect.signature(cls).parameters
    return cls(**{name: options[name] for name in names if name in options} | fields)

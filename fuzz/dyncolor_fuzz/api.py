"""The functions that `import dyncolor_fuzz` offers. Each flag of a command is a keyword here."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack, overload

from dyncolor_fuzz.commands import run_cost, run_replay, run_verify, write_reports
from dyncolor_fuzz.options import Request, TargetLike
from dyncolor_fuzz.options.declared import CostOptions, MachineOptions, ReplayOptions, VerifyOptions
from dyncolor_fuzz.options.declaring import documented
from dyncolor_fuzz.options.request import checked
from dyncolor_fuzz.replay.comparison import Comparison
from dyncolor_fuzz.reports.files import StrPath
from dyncolor_fuzz.reports.result import Report, Result

if TYPE_CHECKING:
    from dyncolor_fuzz.machine import ColoringMachine

_Several = list[Any] | tuple[TargetLike, ...]


@documented(VerifyOptions)
def verify(target: TargetLike | None = None, **options: Unpack[VerifyOptions]) -> Result:
    """Search for updates on which the target goes wrong, as `dyncolor verify` does.

        result = verify(Mine, updates=5000, max_recourse=1)
        assert result

    The target is a class, a function or a name such as "mine.py:Mine"; for a program, give `cmd`.
    The result is true only for a pass. `str(result)` is its report, `result.to_json()` its JSON.
    """
    request = Request.of("verify", [target], options)
    return _reported(request, run_verify(request, request.target, request.settings))


@overload
def replay(
    path: StrPath, target: TargetLike | None = None, **options: Unpack[ReplayOptions]
) -> Result: ...
@overload
def replay(path: StrPath, target: _Several, **options: Unpack[ReplayOptions]) -> Comparison: ...
@documented(ReplayOptions)
def replay(
    path: StrPath,
    target: TargetLike | _Several | None = None,
    **options: Unpack[ReplayOptions],
) -> Result | Comparison:
    """Run a saved trace or a graph file under check, as `dyncolor replay` does.

        assert replay("graph.txt", Mine, window_edges=1000)
        print(replay("graph.txt", [Mine, "greedy", "levels(beta=3)"]))

    A list of targets is compared. Give a program among them as `Target.command("./mine")`.
    """
    several = isinstance(target, list | tuple)
    named: Any = target if several else [target]
    reading = checked("replay", options).get("reading", {})
    request = Request.of("replay", named, reading | options, path)
    if not (several and request.targets):
        request = replace(request, targets=[request.target])
    results = [*run_replay(request, path, several=several)]
    if not several:
        return _reported(request, results[0])
    write_reports(comparison := Comparison(results), request.options)
    return comparison


@documented(CostOptions)
def cost(target: TargetLike | None = None, **options: Unpack[CostOptions]) -> Result:
    """Measure how the target's costs grow and judge the claims, as `dyncolor cost` does.

        assert cost(Mine, update_time="log2(delta)", space="n+m")

    `result.to_json()["cost"]` holds the measurements.
    """
    request = Request.of("cost", [target], options)
    return _reported(request, run_cost(request, request.target))


@documented(MachineOptions)
def state_machine(
    target: TargetLike | None = None, **options: Unpack[MachineOptions]
) -> "type[ColoringMachine]":
    """A machine to run or extend with Hypothesis itself. A Python target runs in this process.

        TestMine = state_machine(Mine, max_degree=8).TestCase

    Hypothesis's own settings give the budget and the seed. To add rules in a way that a type
    checker can follow, subclass `ColoringMachine`.
    """
    from dyncolor_fuzz.machine import machine_for

    return machine_for(Request.of("state_machine", [target], options))


def _reported(request: Request, result: Result) -> Result:
    result.verbose = request.options.get("verbose", result.verbose)
    write_reports(Report([result]), request.options)
    return result

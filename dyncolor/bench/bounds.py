"""The bounds to which the inner specs hold an algorithm, as work per update at one Δ."""

from dyncolor.bench.conditions import Bench
from dyncolor.bench.timing import run_job
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.sampling import Sampling
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_spec.graph import INSERT
from dyncolor_spec.inner.ledger import LedgerSpec


def _bound(session: Session, star: Trace) -> float | None:
    spec = session.play(star, Sampling()).inner
    assert isinstance(spec, LedgerSpec)
    return spec.work_per_update()


def work_bound(bench: Bench, sandbox: Sandbox, delta: int) -> float | None:
    """Ask a reference's spec, once it has seen the degree Δ. None where the paper has no bound."""
    star = Trace(delta + 1, delta, bench.seed, [(INSERT, v, 0) for v in range(1, delta + 1)])
    bound: float | None = run_job(bench, sandbox, _bound, star)
    return bound

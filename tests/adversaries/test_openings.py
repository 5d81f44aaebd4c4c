"""Each opening, played by itself, catches the kind of fault that it is there for."""

import pytest

from command import program, subject
from dyncolor_fuzz import Target
from dyncolor_fuzz.adversaries.openings import Openings
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.session.session import Session
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import Violation


def play(target, n, degree, palette=None, **options):
    """The one opening of this shape. Its trace must fail by itself if the run does."""
    if isinstance(target, str):
        target = Target.python(subject(target), **options)
    session, scope = Session(target), Scope(Contract(palette))
    edges = session.start(scope.header(5, 2, 0, options)).traits.edges
    openings = Openings(scope, edges, session.tally.tight_degree)
    (plan,) = [plan for plan in openings if (plan.n, plan.max_degree) == (n, degree)]
    try:
        return plan.play(session, scope, options, 1)
    except Violation:
        trace = session.trace()
        with pytest.raises(Violation):
            session.play(trace)
        raise
    finally:
        session.driver.close()


@pytest.mark.parametrize(
    ("name", "n", "degree"),
    [
        *((name, 2**17, 3) for name in ("ShortIds", "DecimalKeys", "ShiftedKeys", "WrappedKeys")),
        ("SignedKeys", 2**17, 3),
        ("ShortScan", 4135, 4110),
        ("Demotes", 1039, 1030),
        ("DemotesFirstEnd", 1038, 1030),
        ("HubsApart", 1039, 1030),
        ("ShortEdgeIds", 40_000, 8),
        ("GivesUp", 5500, 1100),
        ("LighterEndGivesUp", 302, 300),
        ("ShortStamp", 5, 2),
        ("UnclearedStamps", 131_200, 1),
        ("RingBuffer", 1100, 12),
        ("LongerRing", 17_600, 2),
    ],
)
def test_a_fault_of_size(name, n, degree):
    with pytest.raises(Violation):
        play(f"escaping:{name}", n, degree)


@pytest.mark.parametrize(
    ("name", "n", "degree", "offer"),
    [
        ("ShorterScan", 1055, 1030, ""),
        ("ShorterScan", 1055, 1030, "points"),
        ("GivesUp", 5500, 1100, "points"),
    ],
)
def test_a_program_s_clash_is_seen_before_its_edge_goes(name, n, degree, offer):
    with pytest.raises(Violation, match="adjacent"):
        play(Target.command(program(f"escaping:{name}", offer)), n, degree)


def test_a_randomized_edge_colorer_is_left_one_color():
    run = play("correct:RandomEdges", 202, 100)
    assert run.peaks["colors-seen"] == 198 and run.check.reached["full-neighborhood"] >= 100


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("base", ["Vizing", "MisraGries", "Randomized"])
def test_an_inversion_that_stops_at_1000_edges(base, swap):
    with pytest.raises(Violation, match="share an end"):
        play("vizing:variant", 3342, 3, "delta+1", base=base, path=1000, swap=swap)


def test_an_inversion_that_stops_at_4096_edges():
    with pytest.raises(Violation, match="share an end"):
        play("vizing:variant", 12_642, 3, "delta+1", base="MisraGries", path=4096)


def test_an_edge_colorer_is_taken_past_its_milestone():
    assert play("correct:Edges", 40_000, 8).gauges()["edges"] > 2**16


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("base", ["Vizing", "Randomized", "Highest"])
def test_a_fan_of_at_most_32_edges(base, swap):
    with pytest.raises(Violation, match="AssertionError"):
        play("vizing:variant", 1460, 36, "delta+1", base=base, fan=32, swap=swap)


@pytest.mark.parametrize(("cut", "swap"), [(33, False), (64, True)])
def test_a_fan_that_is_cut_short_in_silence(cut, swap):
    with pytest.raises(Violation, match="StopIteration"):
        play("vizing:variant", 5201, 70, "delta+1", base="Vizing", cut=cut, swap=swap)


def test_a_whole_fan_survives_the_same_paths():
    assert play("vizing:Vizing", 5201, 70, "delta+1").gauges()["degree"] == 70


def test_a_right_vizing_colorer_is_led_to_the_long_path():
    assert play("vizing:Vizing", 3342, 3, "delta+1").peaks["two-colored-path"] > 1000

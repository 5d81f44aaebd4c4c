"""The pages about the algorithms name only what exists, and leave nothing out."""

import doctest
import re
from pathlib import Path

from dyncolor.catalog import MUTANTS, REFERENCES
from dyncolor.proofs import CLAIMS
from dyncolor_spec.inner import SPECS

ROOT = Path(__file__).parents[2]
HARNESS_CHECKS = {"proper", "palette", "expected-work", "draws"}
NUMBERED = {
    "Theorem": "3.1 3.8 4.1 5.1",
    "Property": "2.1 2.2 6.1 A.1 A.2",
    "Invariant": "3.2 3.3 4.4 6.2",
    "Claim": "2.1 3.1 4.1 5.1",
    "Lemma": "3.4 3.5 3.6 3.9 3.10 4.2 4.5 4.6 4.7 4.8 A.3 A.4",
    "Corollary": "3.7 4.3",
    "Observation": "4.9 4.10 4.11",
}


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def rows():
    """The statement, checks and proofs of each row of the map."""
    for line in read("spec/README.md").partition("## Required situations")[0].splitlines():
        if line.startswith("| ") and not line.startswith("| statement"):
            statement, checks, proofs = line.split("|")[1:4]
            yield statement.strip(), re.findall("`(.+?)`", checks), re.findall("`(.+?)`", proofs)


def test_every_check_and_proof_on_the_map_exists():
    for statement, checks, proofs in rows():
        assert checks or proofs, statement
        assert set(proofs) <= set(CLAIMS), statement
        for name in checks:
            spec, check = name.split("/")
            assert check in {*SPECS[spec].checks, *HARNESS_CHECKS}, statement


def test_every_numbered_statement_is_on_the_map():
    wanted = {f"{kind} {n}" for kind, numbers in NUMBERED.items() for n in numbers.split()}
    assert wanted <= {statement for statement, _, _ in rows()}


def test_every_check_of_the_paper_is_on_the_map():
    named = {name.split("/")[1] for _, checks, _ in rows() for name in checks}
    assert {check for spec in SPECS.values() for check in spec.checks} - named == {"events"}


def test_the_algorithms_page_has_every_reference_and_its_example_runs():
    page = read("docs/paper/algorithms.md")
    for name, entry in REFERENCES.items():
        assert f"| `{name}` | `{entry.factory.partition(':')[2]}` | {entry.section} |" in page
    assert all(f"`{name}`" in page for name in MUTANTS if "as printed" in MUTANTS[name].summary)
    example = doctest.DocTestParser().get_doctest(page, {}, "algorithms.md", None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed

"""The fixture that compiles programs serves these tests too."""

from targets.conftest import build  # noqa: F401

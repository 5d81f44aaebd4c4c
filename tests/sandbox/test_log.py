"""The cause of an error stays in the log, wherever its language puts it."""

import pytest

from dyncolor_fuzz.sandbox.process import Log

CHATTER = "one more update\n" * 50_000
FRAMES = "\tat Mine.recolor(Mine.java:12)\n" * 1024


@pytest.mark.parametrize(
    "text",
    [
        f"the cause\n{FRAMES}",
        f"{CHATTER}the cause\n{FRAMES}",
        f"the cause\n{CHATTER}",
        f"{CHATTER}{FRAMES}the cause",
        f"the cause: {'x' * 1_000_000}",
    ],
    ids=["java", "java after chatter", "first", "last", "one long line"],
)
def test_a_long_log_is_short_and_keeps_the_cause(text):
    log, data = Log(), text.encode()
    for at in range(0, len(data), 1000):
        log.add(data[at : at + 1000])
    assert "the cause" in str(log) and len(str(log)) < 2000

"""Applying updates to a target, and checking each of them.

Runs in the worker. Only the journal is also read by the command's process.
"""

from functools import partial

from dyncolor_fuzz.released import forward

__getattr__ = partial(forward, __name__)

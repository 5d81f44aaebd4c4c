"""The options of the commands, each of which is both a flag and a keyword.

`declared` has one declaration for each, `kinds` has the values that an option can take, and
`request` turns the given values into targets and settings.
"""

from dyncolor_fuzz.options.request import Request, TargetLike, contract_of

__all__ = ["Request", "TargetLike", "contract_of"]

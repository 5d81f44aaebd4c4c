"""What can be played: legal updates, the moves made of them, and the table of plans.

`builder.py` keeps updates legal, `table.py` names every plan, and most other modules hold scripts.
All of it runs in the worker, where a script can read the target's colors.
"""

"""What scripts are made of: the builder, which keeps their updates legal, and the moves.

All of it runs in the worker, where a script can read the target's colors.
"""

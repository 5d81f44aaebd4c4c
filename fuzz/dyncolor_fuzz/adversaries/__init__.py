"""What can be played: legal updates, the moves made of them, and whole plans.

Runs in the worker, where an adversary can read the target's colors.
"""

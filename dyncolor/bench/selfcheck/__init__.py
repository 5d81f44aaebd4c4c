"""dyncolor's checks of itself: how soon it finds planted faults, and how fast it runs.

No user's implementation takes part in these sections.
"""

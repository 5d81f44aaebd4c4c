"""Plain data: what is asked, what was played and what was found.

Used in both processes, and sent between them. Nothing here runs a target.
"""

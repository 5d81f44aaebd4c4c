"""Faults that nobody chose: making them, loading them, and telling whether they change anything."""

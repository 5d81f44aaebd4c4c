"""Results as people and tools read them.

A command's result (`result.py`) describes itself once, as a document (`document.py`). `text.py` and
`html.py` render that document, and `junit.py` wraps its text. Nothing here knows of any command.
"""

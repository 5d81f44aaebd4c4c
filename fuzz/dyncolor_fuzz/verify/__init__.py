"""`verify`: search for a violation within a budget, and give a verdict."""

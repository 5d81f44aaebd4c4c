"""The update sequences on which costs are measured."""

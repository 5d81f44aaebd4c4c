"""Targets for `physics-batches` whose bodies are fixed before any contact is made."""


class Batches:
    """Contacts share a batch unless they share a moving body."""

    def __init__(self):
        self.fixed, self.batch = set(), {}

    def set_label(self, v, label):
        self.fixed.add(v)

    def insert(self, u, v):
        moving = {u, v} - self.fixed
        taken = {batch for edge, batch in self.batch.items() if edge & moving}
        self.batch[frozenset((u, v))] = min(set(range(len(taken) + 1)) - taken)

    def edge_color(self, u, v):
        return self.batch[frozenset((u, v))]


class Careless(Batches):
    def set_label(self, v, label):
        self.fixed.update((v, v + 2))

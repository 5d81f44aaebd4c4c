"""Colorers whose trouble lies elsewhere than their failure suggests."""

from typing import ClassVar

from correct import GlobalRandom, Plain


class OwnBound(GlobalRandom):
    def __init__(self, n, delta=10):
        super().__init__(n, delta)


class OpenEnded(GlobalRandom):
    def __init__(self, n, **settings):
        super().__init__(n, settings.get("max_degree", 10))


class Leaks(Plain):
    kept: ClassVar = []

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.kept.append(b"x" * 400_000)

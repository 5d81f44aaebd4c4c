"""Until `options/declared.py` takes `NAMES` from the catalog of workloads."""


def __getattr__(name: str) -> tuple[str, ...]:
    if name != "NAMES":
        raise AttributeError(name)
    from dyncolor_fuzz.cost.workloads.catalog import NAMES

    return NAMES

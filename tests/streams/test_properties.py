"""Seeded properties: a graph reads the same however it is saved, and damage is a StreamError."""

import csv
import gzip
import io
import random
import runpy
from pathlib import Path

import pytest

from dyncolor_fuzz.streams import source

FUZZER = runpy.run_path(str(Path(__file__).parents[2] / "fuzz" / "fuzz_readers.py"))
PIECES = [
    *(bytes([byte]) for byte in b'\n\r\t ,;"#%-+.:[]<>/&01e\0\xff\xa0'),
    *(text.encode() for text in ("²", "٣", "\ufeff", "\u2028", "\xa0", "9" * 30, "1e999", "nan")),
]
LABELS = ["Zoë", "Owl, Barn", 'the "Fox"', "a;b", "run#1", "Иван", "東京", "O'Neil", "x y", "50%"]


def damage(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(0, 3)):
        at = rng.randrange(len(data) + 1)
        donor = rng.choice(FUZZER["SEEDS"])
        start = rng.randrange(len(donor))
        piece = rng.choice([b"", rng.choice(PIECES), donor[start : start + rng.randint(1, 20)]])
        data[at : at + rng.choice([0, 1, 1, 5])] = piece
    return bytes(data)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(FUZZER["SEEDS"])))
def test_damage_gives_a_legal_stream_or_the_typed_error(tmp_path, seed):
    rng = random.Random(seed)
    outcomes = set()
    for _ in range(200):
        choice = [rng.choice([0, rng.randrange(256)]) for _ in range(2)]
        data = bytes(choice) + damage(rng, FUZZER["SEEDS"][seed])
        outcomes.add(FUZZER["check"](data, tmp_path))
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(150))
def test_any_way_of_saving_a_table_gives_its_edges(read, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(source, "BLOCK_BYTES", rng.choice([16, 200, 1 << 16]))
    labels = rng.choice([LABELS, [str(rng.randrange(10**6)) + str(i) for i in range(10)]])
    pairs = [(u, v) for i, u in enumerate(labels) for v in labels[:i]]
    edges = rng.sample(pairs, rng.randint(1, 30))
    names = [*rng.choice([("source", "target"), ("From", "To"), ("NODE_1", "NODE_2")]), "w", "time"]
    rows = [names, *([u, v, rng.random(), rng.randrange(99)] for u, v in edges)]
    order = rng.sample(range(4), 4)
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=rng.choice(",;\t"),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
    )
    writer.writerows(rng.choice([[], [["Contacts"]], [["Contacts, 2024", "", "", ""], []]]))
    for row in rows:
        writer.writerow([row[index] for index in order])
        writer.writerows(rng.choice([[], [], [], [[]], [[""] * 4]]))
    data = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    found = read(rng.choice([bytes, gzip.compress])(data))
    assert found.updates == [("+", u, v) for u, v in edges]

"""Long streams live in a temporary file, which others may read and only the stream removes."""

import gc
import pickle
import subprocess
import sys
import tempfile
import tracemalloc

import pytest

from dyncolor_fuzz.streams import StreamError, builder, read_stream, source


def churn(updates):
    return "".join(f"{1 - i % 2} {i // 2 % 50} {50 + i // 2 % 7} {-i}\n" for i in range(updates))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr("dyncolor_fuzz.streams.stream.MEMORY_BYTES", 100)
    return folder


def test_a_child_iterates_without_owning(save, scratch):
    code = (
        "import pickle, sys; updates = pickle.load(sys.stdin.buffer);"
        "print(len(updates), len(list(updates)), list(updates)[-1], 'networkx' in sys.modules)"
    )
    with read_stream(save(churn(20_000), "g.seq")) as stream:
        data = pickle.dumps(stream.updates)
        assert len(data) < 1000
        child = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True)
        assert child.stdout.decode() == f"20000 20000 {list(stream.updates)[-1]} False\n"
        assert len(list(scratch.iterdir())) == 1
    assert not list(scratch.iterdir())
    with pytest.raises(ValueError, match="closed"):
        iter(stream.updates)


def test_a_short_stream_travels_whole(save):
    with read_stream(save("+ a b\n- b a\n")) as stream:
        copy = pickle.loads(pickle.dumps(stream.updates))
    assert list(copy) == [("+", 0, 1), ("-", 1, 0)]


def test_collection_and_failure_leave_no_file(save, scratch):
    read_stream(save(churn(100), "g.seq"))
    gc.collect()
    with pytest.raises(StreamError):
        read_stream(save(churn(20_000) + "oops\n", "g.seq"))
    assert not list(scratch.iterdir())


def test_an_iterator_keeps_its_file(save, scratch):
    updates = iter(read_stream(save(churn(100), "g.seq")).updates)
    gc.collect()
    assert len(list(updates)) == 100


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"window": 10, "columns": "op,u,v,t"}])
def test_memory_does_not_grow_with_the_updates(save, monkeypatch, options):
    monkeypatch.setattr(builder, "RUN_RECORDS", 1000)
    monkeypatch.setattr(builder, "_PAGE_RECORDS", 16)
    monkeypatch.setattr(source, "BLOCK_BYTES", 1 << 13)
    monkeypatch.setattr("dyncolor_fuzz.streams.stream.MEMORY_BYTES", 100)
    peaks = []
    for updates in (12_000, 24_000):
        path = save(churn(updates), "g.seq")
        tracemalloc.start()
        try:
            read_stream(path, **options).close()
            peaks.append(tracemalloc.get_traced_memory()[1])
        finally:
            tracemalloc.stop()
    assert peaks[1] - peaks[0] < 12 * 12_000

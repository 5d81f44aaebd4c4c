"""An install asks for Atheris exactly where it has a wheel."""

import platform
import sysconfig

import pytest

from command import ROOT

core = pytest.importorskip("hatchling.metadata.core")
manager = pytest.importorskip("hatchling.plugin.manager")


@pytest.mark.parametrize(
    ("free_threaded", "libc", "switch", "wanted"),
    [(0, "glibc", "", True), (1, "glibc", "", False), (0, "", "", False), (0, "glibc", "1", False)],
)
def test_atheris_is_left_out_where_it_would_fail(free_threaded, libc, switch, wanted, monkeypatch):
    monkeypatch.setitem(sysconfig.get_config_vars(), "Py_GIL_DISABLED", free_threaded)
    monkeypatch.setattr(platform, "system", lambda: "Linux")
    monkeypatch.setattr(platform, "libc_ver", lambda: (libc, ""))
    monkeypatch.setenv("DYNCOLOR_NO_ATHERIS", switch)
    needs = " ".join(core.ProjectMetadata(str(ROOT), manager.PluginManager()).core.dependencies)
    assert "hypothesis" in needs and ("atheris" in needs) == wanted

"""Leaves Atheris out of the dependencies where it has no wheel, so that the install still works.

Environment markers cannot tell a free-threaded Python or a musl system. pip runs this hook in the
Python that it installs into, so the hook can. DYNCOLOR_NO_ATHERIS=1 leaves Atheris out anywhere.
"""

import os
import platform
import sysconfig
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        unwanted = (
            os.environ.get("DYNCOLOR_NO_ATHERIS", "0") not in ("", "0")
            or sysconfig.get_config_var("Py_GIL_DISABLED")
            or (platform.system() == "Linux" and platform.libc_ver()[0] != "glibc")
        )
        listed = self.config["dependencies"]
        metadata["dependencies"] = [d for d in listed if not (unwanted and d.startswith("atheris"))]

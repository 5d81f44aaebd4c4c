"""Finding the Python object that `package.module:Name` or `path/file.py:Name` names."""

import os
import re
import sys
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType
from typing import Any

from dyncolor_fuzz.shadowing import RESERVED, USER_PACKAGE, protect, users_name
from dyncolor_fuzz.targets.blame import end_if_forked, frames_of
from dyncolor_spec.errors import UsageError


def is_file(place: str) -> bool:
    return place.endswith(".py") or os.sep in place


def load(spec: str) -> Any:
    place, _, name = spec.rpartition(":")
    if not place or not name or place.endswith(":"):
        raise UsageError(f"cannot load {spec!r}: write path/file.py:Name or package.module:Name")
    if is_file(place) and not Path(place).is_file():
        raise UsageError(f"cannot load {spec}: there is no file {place}. Check the path.")
    try:
        if os.getcwd() not in sys.path:
            sys.path.insert(0, os.getcwd())
        protect()
        if is_file(place):
            module = _import_file(Path(place).absolute())
        else:
            module = import_module(users_name(place))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # such as SystemExit, or what pytest.importorskip raises
        end_if_forked(error)
        raise UsageError(f"cannot load {spec}: {_import_failure(error, spec)}") from None
    found: Any = module
    for part in name.split("."):
        if not hasattr(found, part):
            own = [
                key
                for key, value in vars(module).items()
                if callable(value) and getattr(value, "__module__", None) == module.__name__
            ]
            raise UsageError(f"{place} has no {name!r}. It defines: {', '.join(own) or 'nothing'}.")
        found = getattr(found, part)
    return found


def import_name(path: Path) -> tuple[Path, str]:
    """The folder from which a file is imported, and its dotted name there."""
    root, parts = path.parent, [] if path.stem == "__init__" else [path.stem]
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root, parts = root.parent, [root.name, *parts]
    return root, ".".join(parts)


def _import_file(path: Path) -> ModuleType:
    """Import a file so that it finds its siblings, by plain and by relative imports."""
    for known in list(sys.modules.values()):  # such as the test file that is asking for it
        # Not by `getattr`, which would set off a lazy module.
        facts = vars(known) if type(known) is ModuleType else {}
        if facts.get("__file__") == str(path) and facts["__name__"] != "__main__":
            return known
    root, name = import_name(path)
    sys.path.insert(0, str(root))
    protect()
    name = users_name(name) if root != path.parent else name
    if root != path.parent:
        sys.path.append(str(path.parent))
        taken = name.partition(".")[0] in sys.modules and not name.startswith(USER_PACKAGE)
        if path.stem.isidentifier() and not taken:
            return import_module(name)
    if name in sys.modules or name in RESERVED or "." in name:
        name = "_dyncolor_target_" + name.replace(".", "_")
    loader = SourceFileLoader(name, str(path))
    spec = spec_from_loader(name, loader)
    assert spec is not None
    module = sys.modules[name] = module_from_spec(spec)  # dataclasses look their module up
    loader.exec_module(module)
    return module


def _as_part_of_a_package(spec: str) -> str:
    """How to name a file whose relative imports have failed."""
    place, _, name = spec.rpartition(":")
    path = Path(os.path.abspath(place if is_file(place) else place.replace(".", os.sep) + ".py"))
    # Each dot of a relative import needs one more folder to be part of the module's name.
    source = path.read_text("utf-8", "replace") if path.is_file() else ""
    dots = re.findall(r"^\s*from\s+(\.+)", source, re.M)
    root = path.parents[min(max(map(len, dots), default=1), len(path.parents) - 1)]
    if Path.cwd() in root.parents:
        root = Path.cwd()
    module = ".".join(path.relative_to(root).with_suffix("").parts)
    where = "" if root == Path.cwd() else f", from the folder {root}"
    return (
        f"Name it in the form package.module:Name, as {module}:{name}{where}. Or put an empty "
        "__init__.py in each folder of its package."
    )


def _import_failure(error: BaseException, spec: str) -> str:
    text = str(error) if isinstance(error, UsageError) else f"{type(error).__name__}: {error}"
    frames = [frame for frame in frames_of(error) if "importlib" not in frame.filename]
    # The last line of the user's own says more than one inside a library that it called.
    libraries = ("site-packages", f"{os.sep}dyncolor_spec{os.sep}")
    frames = [f for f in frames if not any(part in f.filename for part in libraries)] or frames
    if frames:
        text += f" ({frames[-1].filename}, line {frames[-1].lineno})"
    if isinstance(error, ImportError) and "attempted relative import" in text:
        return f"{text}. {_as_part_of_a_package(spec)}"
    if isinstance(error, ModuleNotFoundError):
        return f"{text}. Check the name, or install it in the environment that has dyncolor."
    if isinstance(error, SystemExit | EOFError | UsageError):
        return f"{text}. Put the script's own work under `if __name__ == '__main__':`."
    return f"{text}. Mend that, so that the file can be imported."

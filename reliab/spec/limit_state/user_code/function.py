"""A limit state written in Python, for arrays or for one point at a time."""

import inspect
import pickle
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle
import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError, RunError, suggest
from reliab.spec.limit_state.user_code.base import Workers, one_point
from reliab.spec.limit_state.user_code.digest import digest_of
from reliab.spec.limit_state.user_code.math_errors import is_domain_error

_MISTAKES = (NameError, TypeError, AttributeError, ImportError, SyntaxError)


@dataclass(frozen=True)
class PythonFunction:
    """`modules` are the user's own, which travel with it since workers cannot import them."""

    function: Callable[..., Any]
    digest: str
    place: str
    modules: tuple[ModuleType, ...] = ()
    seconds: float = 3e-6

    def __reduce__(self) -> tuple[Any, ...]:
        added = [
            m for m in self.modules if m.__name__ not in cloudpickle.list_registry_pickle_by_value()
        ]
        with _importable(self.modules):
            try:
                for module in added:
                    cloudpickle.register_pickle_by_value(module)
                payload = cloudpickle.dumps(self.function)
            except (TypeError, pickle.PicklingError) as error:
                raise RunError(f"{self.place} cannot be sent to the workers: {error}.") from None
            finally:
                for module in added:
                    cloudpickle.unregister_pickle_by_value(module)
        return _restore, (payload, self.digest, self.place)

    def arguments(self) -> tuple[dict[str, bool], bool]:
        """Each argument's name with whether it must be given, and whether it takes any others."""
        try:
            parameters = inspect.signature(self.function).parameters.values()
        except ValueError:
            raise InputError(
                f"{self.place} has no named arguments. Wrap it in a function."
            ) from None
        named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
        others = any(p.kind is p.VAR_KEYWORD for p in parameters)
        return {p.name: p.default is p.empty for p in named}, others

    def __call__(
        self, inputs: Mapping[str, Values], count: int, workers: Workers
    ) -> tuple[Array, dict[int, str]]:
        if count > 3 and (margin := self._at_once(inputs, count)) is not None:
            return margin, {}
        outcomes = []
        for index in range(count):
            workers.check()
            outcomes.append(self._at(one_point(inputs, index)))
        logs = {index: log for index, (_, log) in enumerate(outcomes) if log}
        return np.array([margin for margin, _ in outcomes]), logs

    def _at_once(self, inputs: Mapping[str, Values], count: int) -> Array | None:
        """The result of one call on arrays, if single points confirm it.

        A function such as `r - np.max([a, b])` takes arrays without complaint, and is wrong.
        """
        copies = {k: v if isinstance(v, str) else v.copy() for k, v in inputs.items()}
        try:
            margin = np.asarray(self.function(**copies), float)
        except Exception:  # noqa: BLE001  # Whatever is wrong shows again at a single point.
            return None
        if margin.shape != (count,):
            return None
        tried = [0, count // 2, count - 1]
        singly = [self._at(one_point(inputs, index))[0] for index in tried]
        scale = np.nanmax(np.abs(np.nan_to_num(margin, posinf=0, neginf=0)))
        agrees = np.allclose(margin[tried], singly, rtol=1e-11, atol=1e-11 * scale, equal_nan=True)
        return margin if agrees else None

    def _at(self, point: dict[str, float | str]) -> tuple[float, str]:
        try:
            value = self.function(**point)
            return (np.nan if np.iscomplexobj(value) else float(np.asarray(value).item())), ""
        except (Exception, SystemExit) as error:  # It is the user's code.
            if isinstance(error, ZeroDivisionError | OverflowError) or is_domain_error(error):
                return np.nan, ""  # What NumPy would have given.
            if isinstance(error, _MISTAKES):
                raise RunError(f"{self.place} has a mistake: {_where(error)}") from error
            return np.nan, f"Inputs: {point}\n{traceback.format_exc()}"


def _restore(payload: bytes, digest: str, place: str) -> PythonFunction:
    return PythonFunction(cloudpickle.loads(payload), digest, place)


def _where(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    inside = frame.filename != __file__ and not isinstance(error, SyntaxError)
    where = f" ({Path(frame.filename).name}, line {frame.lineno})" if inside else ""
    return f"{type(error).__name__}: {error}{where}"


def load_function(source: Any, folder: Path, place: str) -> PythonFunction:
    """From a callable, or from "file.py:function" with the file relative to `folder`."""
    if callable(source):
        inner = getattr(source, "func", source)
        home = getattr(inspect.getmodule(inner), "__file__", None)
        modules = _own_modules(Path(home).parent if home else Path())
        return PythonFunction(source, digest_of(source, modules), place, modules)
    file, _, name = str(source).rpartition(":")
    if not file.endswith(".py") or not name.isidentifier():
        raise InputError(f'{place} must have the form "file.py:function".')
    if not (path := (folder / file).resolve()).is_file():
        raise InputError(f'{place} names "{folder / file}", which is not a file.')
    names, modules = _run_file(path, place)
    if not callable(function := names.get(name)):
        hint = suggest(name, [key for key, value in names.items() if inspect.isfunction(value)])
        raise InputError(f'{place}: {file} defines no function "{name}". {hint}'.strip())
    sources = [path, *sorted(Path(module.__file__ or "") for module in modules)]
    digest = digest_of([function, *(each.read_bytes() for each in sources)], modules)
    return PythonFunction(function, digest, place, modules)


def _run_file(path: Path, place: str) -> tuple[dict[str, Any], tuple[ModuleType, ...]]:
    """Run the file afresh, and the neighbours that it imports, so that edits to them show."""
    before, writes = set(sys.modules), sys.dont_write_bytecode
    names: dict[str, Any] = {"__name__": "reliab_limit_state", "__file__": str(path)}
    sys.path.insert(0, str(path.parent))
    sys.dont_write_bytecode = True  # Python would trust its cache after an edit within a second.
    try:
        exec(compile(path.read_bytes(), str(path), "exec"), names)
    except (Exception, SystemExit) as error:  # noqa: BLE001  # It is the user's code.
        raise InputError(f"{place} could not be loaded: {_where(error)}") from None
    finally:
        sys.path.remove(str(path.parent))
        sys.dont_write_bytecode = writes
        modules = tuple(m for m in _own_modules(path.parent) if m.__name__ not in before)
        for module in modules:
            del sys.modules[module.__name__]
    return names, modules


def _own_modules(folder: Path) -> tuple[ModuleType, ...]:
    """The imported modules under this folder that are not installed libraries."""
    folder, installed = (
        folder.resolve(),
        (sys.prefix, sys.base_prefix, str(Path(__file__).parents[3])),
    )
    found = []
    for name, module in list(sys.modules.items()):
        file = (vars(module).get("__file__") or "") if isinstance(module, ModuleType) else ""
        own = file and name == module.__name__ and "site-packages" not in file
        if (
            own
            and Path(file).is_relative_to(folder)
            and not any(map(Path(file).is_relative_to, installed))
        ):
            found.append(module)
    return tuple(found)


@contextmanager
def _importable(modules: tuple[ModuleType, ...]) -> Iterator[None]:
    """cloudpickle takes a module by value only while it is imported."""
    absent = {module.__name__: module for module in modules if module.__name__ not in sys.modules}
    sys.modules.update(absent)
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]

"""Checking a TOML table against its keys, and the wording of a breach of them."""

import json
from collections.abc import Mapping
from functools import cache
from numbers import Integral, Real
from typing import Annotated, Any, cast

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from reliab.errors import InputError, suggest


def show(value: object) -> str:
    """A value as the job would spell it, cut to a length that fits a message."""
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else f"{text[:57]}..."


def number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError("it must be a number")
    if not abs(cast(float, value)) < 1e308:
        raise ValueError("it must be finite")
    return int(value) if isinstance(value, Integral) and abs(int(value)) < 2**53 else float(value)


def _whole(value: Any) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if number(value) % 1:
        raise ValueError("it must be a whole number")
    return int(value)


Whole = Annotated[int, BeforeValidator(_whole)]


class _UnknownKeyError(ValueError):
    pass


class Table(BaseModel):
    """A table with fixed keys. One whose `extra` is "allow" has them checked later."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and cls.model_config["extra"] == "forbid":
            for key in data:
                if key not in cls.model_fields:
                    raise _UnknownKeyError(key, suggest(str(key), cls.model_fields))
        return data


_EXPECTED = {
    "dict_type": "it must be a table",
    "model_type": "it must be a table",
    "string_type": "it must be text in quotes",
    "list_type": "it must be a list",
    "bool_type": "it must be true or false",
    "too_short": "it has too few entries",
    "too_long": "it has too many entries",
}


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def validate(table: Any, data: Any, *place: str) -> Any:
    """`data` as that table, or a dict or list of them, or an `InputError` for its first fault."""
    try:
        return _adapter(table).validate_python(data, strict=True)
    except ValidationError as error:
        fault = error.errors()[0]
    parts = [f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in (*place, *fault["loc"])]
    where, cause = "".join(parts).lstrip("."), fault.get("ctx", {}).get("error")
    if isinstance(cause, _UnknownKeyError):
        key, hint = cause.args
        raise InputError(f"{where}.{key} is not a known key. {hint}".lstrip("."))
    if fault["type"] == "missing":
        raise InputError(f"{where} is missing.")
    reason = cause or _EXPECTED.get(fault["type"], fault["msg"].replace("Input should", "it must"))
    raise InputError(f"{where or 'The job'} is {show(fault['input'])}, but {reason}.")

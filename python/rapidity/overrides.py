"""Writes Python values as the KEY=VALUE overrides of a case."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass

from .errors import BadInput


@dataclass(frozen=True)
class Lua:
    """A value that is Lua code, such as `Lua("function(s) return sinh(s) / sinh(1) end")`."""

    code: str


def quoted(text: bytes) -> str:
    """A Lua string of plain ASCII, which no reading of quotes or encodings can change."""
    plain = (chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\{byte:03d}" for byte in text)
    return f'"{"".join(plain)}"'


def as_lua(value: object) -> str:
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    match value:
        case Lua(code):
            return code
        case None:
            return "nil"
        case bool():
            return str(value).lower()
        case float() if math.isinf(value):
            return "math.huge" if value > 0 else "-math.huge"
        case float() if math.isnan(value):
            return "0/0"
        case int() | float():
            return repr(value)
        case str() | os.PathLike():
            return quoted(os.fsencode(value))
        case Mapping():
            return "{" + ", ".join(f"[{as_lua(key)}] = {as_lua(item)}" for key, item in value.items()) + "}"
        case list() | tuple() | range():
            return "{" + ", ".join(map(as_lua, value)) + "}"
    raise BadInput(f"a setting cannot be a {type(value).__name__}; write a function as rapidity.Lua(CODE)")


def overrides(settings: Mapping[str, object] | None) -> list[str]:
    texts = []
    for key, value in (settings or {}).items():
        text = f"{key}={as_lua(value)}"
        if "=" in key or "\0" in text:
            raise BadInput(f"the setting {key!r} holds a null character, or '=' in its key")
        texts.append(text)
    return texts

"""Loads the functions of binding.h, and turns their statuses into exceptions."""

import ctypes
import functools
import threading
import weakref
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_void_p
from typing import Any

from . import native
from .errors import BadInput, DeviceError, Error, StepFailed

# The result, and the arguments that follow the Binding.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "destroy": (None,),
    "message": (c_char_p,),
    "load": (c_int, c_char_p, c_char_p, POINTER(c_char_p), c_int, c_bool),
    "cells": (c_int64, c_int),
    "axis": (None, c_int, c_void_p, c_void_p),
    "start": (c_int, POINTER(c_void_p), c_char_p, c_int),
    "steps": (c_int, c_double, c_int),
    "read": (c_int, c_char_p, c_void_p),
    "has_vz": (c_bool,),
    "backend": (c_char_p,),
    "progress": (c_char_p, c_int, POINTER(c_double)),
    "warning": (c_char_p, c_int),
}
# By rap_status.
ERRORS = {1: BadInput, 2: StepFailed, 3: MemoryError, 4: OSError, 5: DeviceError, 6: DeviceError}


@functools.cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(native.binding()))
    loaded.binding_create.restype = c_void_p
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(loaded, f"binding_{name}")
        function.restype, function.argtypes = result, [c_void_p, *arguments]
    return loaded


class Binding:
    """Owns a Binding of the C side. Calls from several threads take turns."""

    def __init__(self) -> None:
        self._library, self._lock = library(), threading.RLock()
        self._pointer = self._library.binding_create()
        if not self._pointer:
            raise MemoryError("there is no memory for a solver")
        self._destroy = weakref.finalize(self, self._library.binding_destroy, self._pointer)
        self._destroy.atexit = False  # another thread may still be stepping then

    def close(self) -> None:
        with self._lock:
            self._destroy()

    def call(self, name: str, *arguments: object) -> Any:
        with self._lock:
            if not self._destroy.alive:
                raise BadInput("the solver is closed")
            result = getattr(self._library, f"binding_{name}")(self._pointer, *arguments)
            if SIGNATURES[name][0] is c_int and result:
                raise ERRORS.get(result, Error)(self.call("message"))
            return result.decode(errors="replace") if isinstance(result, bytes) else result

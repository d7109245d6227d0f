"""The exceptions of the package."""


class Error(Exception):
    """Any failure that Rapidity reports."""


class BadInput(Error, ValueError):
    """A setting, case, state or file is wrong."""


class StepFailed(Error):
    """A step cannot be taken. The solver still holds the last good state."""


class DeviceError(Error):
    """The GPU cannot be used, or a CUDA call failed."""


class Interrupted(Error):
    """A run stopped early, at its wall time or on a signal, and can be restarted."""

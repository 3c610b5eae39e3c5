"""The C library's statuses, as exceptions."""


class Error(Exception):
    """Any failure that the library reports. Its text is the library's message."""


class InputError(Error, ValueError):
    """A malformed file or value, or an unknown option."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class TooLargeError(Error):
    """The input is above a documented limit, or needs more memory than `memory_limit`."""


class UnsupportedError(Error):
    """This method, processor or build does not offer what was asked for."""


class InvalidPlanError(Error):
    """The plan breaks a rule of its instance, or misreports a figure."""


class NoPlanError(Error):
    """No feasible plan was found, though one may exist."""


class InfeasibleError(NoPlanError):
    """It is proved that no feasible plan exists."""


_BY_STATUS: dict[int, type[Error]] = {
    1: InfeasibleError,
    4: InvalidPlanError,
    -1: InputError,
    -2: FileError,
    -3: TooLargeError,
    -4: UnsupportedError,
}


def error_for(status: int, message: str) -> Error:
    """A status above 0 is a sound call whose answer is no, and one below 0 is a call that failed."""
    return _BY_STATUS.get(status, NoPlanError if status > 0 else Error)(message)

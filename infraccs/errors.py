"""The errors that users meet. Each carries the exit code of the command line."""


class InfraCCSError(Exception):
    """Something went wrong that the message explains in full; no traceback is needed."""

    exit_code = 1


class InputError(InfraCCSError):
    """A file, setting or argument is wrong. The message says where, and what to do."""

    exit_code = 2


class InfeasibleError(InfraCCSError):
    """No plan can store all that is captured."""

    exit_code = 3

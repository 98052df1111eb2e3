"""The exceptions for a search that ended early."""

from typing import Any

from treedepth._model.pickling import public
from treedepth._model.result import Result


class _Stopped(BaseException):
    def __init__(self, result: Result) -> None:
        super().__init__(
            f"stopped ({result.stop_reason.replace('_', ' ')}) "
            f"with the tree-depth between {result.lower_bound} and {result.depth}"
        )
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,)


@public
class LimitReached(_Stopped, RuntimeError):
    """A limit stopped the search short of an exact answer.

    Attributes
    ----------
    result : Result
        The best result so far.
    """


@public
class Interrupted(_Stopped, KeyboardInterrupt):
    """Ctrl-C stopped the search.

    Attributes
    ----------
    result : Result
        The best result so far.
    """

"""Run one function on several threads. The kernels release the GIL, so they do run at once."""

import threading
from collections.abc import Callable


def started(thread: threading.Thread) -> bool:
    """Start a thread, unless there is no room for another stack."""
    try:
        thread.start()
    except RuntimeError:
        return False
    return True


def run_on_threads(count: int, work: Callable[[int], object], abort: Callable[[], None]) -> None:
    """Call ``work(index)`` on up to `count` threads. An error calls `abort` and is raised."""
    errors: list[BaseException] = []

    def guarded(index: int) -> None:
        try:
            work(index)
        except BaseException as error:
            errors.append(error)
            abort()

    others = [
        threading.Thread(target=guarded, args=(i,), name="treedepth") for i in range(1, count)
    ]
    others = [thread for thread in others if started(thread)]
    guarded(0)
    for thread in others:
        thread.join()
    if errors:
        raise errors[0]

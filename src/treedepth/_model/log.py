"""The package's log."""

import logging

logger = logging.getLogger("treedepth")
# Without any handler, Python would print each warning itself, beside the one that is raised.
logger.addHandler(logging.NullHandler())

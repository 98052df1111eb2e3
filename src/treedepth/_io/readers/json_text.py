"""Parse JSON, with errors that name the place."""

import json
from typing import Any

from treedepth._io.readers.source import Source


def load_json(source: Source) -> Any:
    text = source.text
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON ({error.msg})", error.lineno) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None
    except ValueError:
        raise source.error("a number in the JSON has too many digits") from None

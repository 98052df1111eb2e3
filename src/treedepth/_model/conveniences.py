"""The one place that reaches up a layer: for methods that users expect on the nouns themselves."""

from typing import Any


def json_of(result: Any) -> str:
    from treedepth._io.saved.json_result import write_json

    return write_json(result)


def picture_of(result: Any) -> Any:
    from treedepth._io.drawing.picture import draw

    return draw(result)

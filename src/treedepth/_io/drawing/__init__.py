"""Pictures of results. Importing this package needs the extra `draw`."""

from treedepth._model.extras import require

require("matplotlib", "draw", "drawing")
require("scipy", "draw", "drawing")

"""The local search's other goal: trees that are judged by their flops and mean depth too."""

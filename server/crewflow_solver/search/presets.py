"""Named sets of search options."""

from crewflow_api.v1 import Annealing, Preset, SearchOptions

# The paper cools from 30 to 0.05, with its costs in thousands of euros.
_PAPER = SearchOptions(
    workers=1,
    annealing=Annealing(
        initial_temperature=30_000,
        final_temperature=50,
        cooling_factor=0.99,
        moves_per_temperature=300,
    ),
)


def with_preset(options: SearchOptions) -> SearchOptions:
    """The options, with what they leave unset taken from their preset."""
    merged = SearchOptions()
    if options.preset == Preset.PRESET_PAPER:
        merged.CopyFrom(_PAPER)
    merged.MergeFrom(options)
    return merged

"""The colours of vehicles and zones, which are the same in charts and in map files."""

PALETTE = (
    *("#1B7FC4", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),  # after Okabe and Ito
    *("#8F6BD6", "#999933", "#B5495B", "#7D8A99"),
)
ZONE_COLOUR, ZONE_OPACITY = "#C8283C", 0.16


def vehicle_colour(vehicle: int) -> str:
    return PALETTE[vehicle % len(PALETTE)]

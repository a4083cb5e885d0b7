import pytest

from mdtsp.dashboard.messages import for_visitors


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("No plan within max_time was found.", "No plan within the longest shifts was found."),
        (
            'Vehicle "max_time" needs 12, and its max_time is 10.',
            'Vehicle "max_time" needs 12, and its longest shift is 10.',
        ),
        (
            'vehicles[2].max_time (id "A"): it cannot. Use auto, or remove max_time.',
            'Vehicle "A" has a longest shift, and it cannot. '
            "Use auto, or clear “Longest shift” on the Instance page.",
        ),
        ("distances: three-stage moves depots.", "three-stage moves depots."),
        (
            'vehicles[0].endurance (id "A"): it cannot. Use auto, or remove endurance.',
            'Vehicle "A" has a battery time, and it cannot. '
            "Use auto, or clear “Battery” on the Instance page.",
        ),
        (None, ""),
    ],
)
def test_fields_are_put_in_words_and_names_are_kept(message, shown):
    assert for_visitors(message) == shown

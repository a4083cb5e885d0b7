"""The Download tab's part for drones: a zip with a mission for each sortie."""

from collections.abc import Sequence

import streamlit as st

from mdtsp.dashboard.wording.text import bullets, plain
from mdtsp.formats import file_stem
from mdtsp.formats.missions.writing.altitudes import able_to_fly, checked_altitudes
from mdtsp.formats.missions.writing.cautions import NOT_PLANNED
from mdtsp.formats.missions.writing.mission_set import MISSION_FORMATS, MissionFormat, MissionSet
from mdtsp.problem import InputError, Result, Vehicle
from mdtsp.problem.errors import counted, quote

_FORMATS = {f"{kind.label} ({kind.suffix})": kind for kind in MISSION_FORMATS}
_HEIGHT = "Height above take-off (m)"


def show_missions(result: Result) -> None:
    """Folded away, unless a battery, a zone or a wind says that these are drones."""
    instance = result.instance
    if not (able := able_to_fly(instance)):
        return
    are_drones = any(vehicle.endurance or vehicle.profile for vehicle in able)
    with st.expander("Drone missions", are_drones, icon=":material/drone:"):
        st.write(f"A file for each sortie, to load in your flight app. **{NOT_PLANNED}**")
        label = st.radio(
            "Format", list(_FORMATS), horizontal=True, key="mission_format", persist_state="session"
        )
        typed = _ask_for_heights(able)
        if not any(typed):
            st.button("Missions (zip)", icon=":material/download:", disabled=True)
            return
        try:
            _offer_zip(result, _FORMATS[label], list(map(_metres, typed)))
        except InputError as error:
            text = str(error).removeprefix("altitude: ")
            st.error(plain(text[0].upper() + text[1:]))


def _ask_for_heights(able: Sequence[Vehicle]) -> list[str]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fields = st.container(horizontal=True, width="content")
        is_each = len(able) > 1 and st.toggle("A height for each vehicle")
    with fields:
        if not is_each:
            return [_height_field(_HEIGHT, "mission_height", "")] * len(able)
        return [
            _height_field(
                f"{plain(each.id)}: {_HEIGHT.lower()}", f"mission_height {each.id}", "no mission"
            )
            for each in able
        ]


def _height_field(label: str, key: str, placeholder: str) -> str:
    # Live, or a click on the button right after typing would fetch the zip of the last height.
    return st.text_input(label, key=key, placeholder=placeholder, live=True, width=230).strip()


def _metres(typed: str) -> float | None:
    try:
        return float(typed) if typed else None
    except ValueError:
        raise InputError(f"cannot read {quote(typed)} as a height. Write metres: 60.") from None


def _offer_zip(result: Result, kind: MissionFormat, heights: Sequence[float | None]) -> None:
    missions = MissionSet(result, checked_altitudes(result.instance, heights))
    stem = file_stem(result.instance)
    data, warnings = missions.zipped(stem, [kind])
    altitudes = sorted({mission.altitude for mission in missions.missions})
    span = f"{altitudes[0]:g}" + (f"–{altitudes[-1]:g}" if len(altitudes) > 1 else "")
    st.download_button(
        f"{counted(len(missions.missions), 'mission')} at {span} m (zip)",
        data,
        f"{stem}-missions{kind.suffix}.zip",
        "application/zip",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )
    if warnings:
        st.warning(bullets(warnings))

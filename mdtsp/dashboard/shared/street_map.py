"""Whether a visitor's browser can show a street map.

A Plotly map whose tiles fail no longer reports selections, and one without WebGL is blank. So the
browser first tries one tile, and places are drawn on plain axes unless that works.
"""

import streamlit as st

from mdtsp.charts.geometry import geometry_of
from mdtsp.dashboard.limits import map_tiles
from mdtsp.problem import Instance

_WORKS = "street_map_works"
_PROBE = """
export default function ({ data, setTriggerValue }) {
    const tile = new Image();
    tile.crossOrigin = "anonymous";
    tile.onerror = () => setTriggerValue("answer", "no");
    tile.onload = () => {
        const context = document.createElement("canvas").getContext("webgl");
        context?.getExtension("WEBGL_lose_context")?.loseContext();
        setTriggerValue("answer", context ? "yes" : "no");
    };
    tile.src = data.replace(/{[xyz]}/g, "0");
}
"""


def can_map(instance: Instance) -> bool:
    return _belongs_on_map(instance) and st.session_state.get(_WORKS, False)


def has_failed(instance: Instance) -> bool:
    return _belongs_on_map(instance) and not st.session_state.get(_WORKS, True)


def probe(instance: Instance, key: str) -> None:
    """Ask the browser, if the answer is needed and not yet known. It comes with a rerun."""
    if _WORKS not in st.session_state and _belongs_on_map(instance):
        st.fragment(_ask_browser)(key)


def _ask_browser(key: str) -> None:
    """A fragment, whose late answer is dropped. A whole rerun would undo a change of page."""
    component = st.components.v2.component("tile_probe", js=_PROBE)
    if answer := component(key=key, data=map_tiles(), on_answer_change=lambda: None).answer:
        st.session_state[_WORKS] = answer == "yes"
        st.rerun()


def _belongs_on_map(instance: Instance) -> bool:
    return map_tiles() is not None and geometry_of(instance).kind == "geographic"

"""What a visitor has chosen for an upload. It outlasts the controls, which go with their page."""

from typing import Any

import streamlit as st

from mdtsp.dashboard.editing.source import Source


def choice(source: Source, name: str) -> Any:
    """What the control holds, or last held. It may be asked before the control is drawn."""
    if (key := source.key(name)) in st.session_state:
        source.choices[name] = st.session_state[key]
    return source.choices.get(name)


def control_key(source: Source, name: str) -> str:
    """The key for a control, which then starts from the last choice."""
    if (last := choice(source, name)) is not None:
        st.session_state.setdefault(source.key(name), last)
    return source.key(name)


def suggesting_key(source: Source, name: str, suggestion: str) -> str:
    """The key for a text field that follows a suggestion until the visitor types something else."""
    earlier = source.choices.get(f"suggested {name}", "")
    if suggestion != earlier and (choice(source, name) or "") == earlier:
        st.session_state[source.key(name)] = suggestion
    source.choices[f"suggested {name}"] = suggestion
    return control_key(source, name)

"""Uploaders that hand their files over and are then empty again."""

import secrets

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx


def key_of(widget: str) -> str:
    return f"{widget}-{st.session_state.get(f'{widget}_suffix', 0)}"


def renew(widget: str) -> None:
    """A new key is the only way to empty an uploader."""
    st.session_state[f"{widget}_suffix"] = secrets.token_hex(4)


def arrived(uploader: str) -> list[tuple[str, bytes]]:
    """The name and the content of each file that it holds."""
    return [(file.name, file.getvalue()) for file in _files(uploader)]


def empty(uploader: str) -> None:
    """Whatever it shows after this is newer than the file that is held, as style.css assumes."""
    files, context = _files(uploader), get_script_run_ctx()
    renew(uploader)
    for file in files if context else ():
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[union-attr]


def size_limit(megabytes: int) -> int:
    """Streamlit's own limit holds for every uploader too."""
    return min(megabytes, st.get_option("server.maxUploadSize"))


def _files(uploader: str) -> list:
    held = st.session_state.get(key_of(uploader))
    return [file for file in (held if isinstance(held, list) else [held]) if file]

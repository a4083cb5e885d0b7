"""Random instances. While the current one is generated, the page's address reproduces it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mdtsp.dashboard.shared.outbox import up_to_date_visitor
from mdtsp.dashboard.shared.refusals import acting, show_refusal
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats.options import speed_list
from mdtsp.problem import InputError, Instance, generate
from mdtsp.problem.errors import quote
from mdtsp.problem.generator import LAYOUTS, SCENARIOS
from mdtsp.problem.limits import LARGEST_NUMBER, MAX_TARGETS, MAX_VEHICLES

_DEFAULTS: dict[str, Any] = {
    "targets": 30,
    "speeds": "1,1.5,2",
    "pinned": 0.0,
    "seed": 0,
    "layout": "uniform",
    "grid": 200.0,
    "shared_depot": 0,
}
_LARGEST_SEED = 2**53 - 1  # that a browser's number field holds
_TRIED = "generator_tried"


@dataclass
class _Generated:
    settings: dict[str, Any] = field(default_factory=_DEFAULTS.copy)
    instance: Instance | None = None


def follow_link() -> None:
    """On arrival, generate the instance that the address describes, unless it is already here."""
    if "has_arrived" in st.session_state:
        return
    if given := {name: st.query_params[name] for name in _DEFAULTS if name in st.query_params}:
        st.session_state["source"] = "Generate"
        try:
            _generate(_DEFAULTS | {name: _parsed(name, text) for name, text in given.items()})
        except InputError as error:
            st.error(f"The link's settings are wrong, so nothing was generated. {plain(error)}")
    st.session_state["has_arrived"] = True


def update_link(visitor: Visitor) -> None:
    last = _last_generated(visitor)
    is_current = last.instance is not None and visitor.has_instance(last.instance)
    wanted = {name: str(value) for name, value in last.settings.items() if is_current}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def show_generator(visitor: Visitor) -> None:
    def shown() -> dict[str, Any]:
        return {name: st.session_state[_key(name)] for name in _DEFAULTS}

    def apply(**changes: Any) -> None:
        st.session_state.update({_key(name): value for name, value in changes.items()})
        with acting("generator"):
            _generate(shown())
        st.session_state[_TRIED] = shown()

    if any(_key(name) not in st.session_state for name in _DEFAULTS):
        last = st.session_state[_TRIED] = _last_generated(visitor).settings
        st.session_state.update({_key(name): value for name, value in last.items()})
    elif shown() != st.session_state[_TRIED]:
        apply()  # a fast rerun cut the callback short

    def setting(widget: Callable[..., Any], name: str, *arguments: Any, **keywords: Any) -> None:
        widget(*arguments, key=_key(name), on_change=apply, **keywords)

    left, right = st.columns(2)
    setting(left.number_input, "targets", "Targets", 0, MAX_TARGETS)
    setting(right.number_input, "seed", "Seed", 0, _LARGEST_SEED)
    setting(st.text_input, "speeds", "Speeds, one for each vehicle")
    setting(
        st.slider, "pinned", "Targets pinned to a vehicle", 0.0, 1.0, step=0.05, format="percent"
    )
    with st.expander("More settings"):
        setting(st.radio, "layout", "Spread of the targets", LAYOUTS, horizontal=True)
        setting(st.number_input, "grid", "Side of the square", 0.0, LARGEST_NUMBER, step=50.0)
        setting(st.number_input, "shared_depot", "Vehicles that share a depot", 0, MAX_VEHICLES)
    with st.container(horizontal=True):
        st.button("Generate", type="primary", on_click=apply)
        for number, scenario in SCENARIOS.items():
            speeds = ",".join(map(str, scenario.speeds))
            preset = _DEFAULTS | {"speeds": speeds, "shared_depot": scenario.shared_depot}
            st.button(
                f"Paper's scenario {number}",
                on_click=apply,
                kwargs={name: preset[name] for name in preset if name not in ("seed", "pinned")},
            )
    show_refusal(visitor, "generator")
    st.caption("These settings go into the page's address, so a link gives the same instance.")


def _generate(settings: dict[str, Any]) -> None:
    with up_to_date_visitor() as visitor:
        instance = generate(**settings | {"speeds": speed_list(settings["speeds"])})
        visitor.use_instance(instance)
        last = _last_generated(visitor)
        last.settings, last.instance = settings, instance


def _last_generated(visitor: Visitor) -> _Generated:
    return visitor.slot("generated", _Generated)


def _parsed(name: str, text: str) -> Any:
    try:
        value = type(_DEFAULTS[name])(text)
    except ValueError:
        raise InputError(f"{name}: cannot read {quote(text)} as a number.") from None
    if name == "seed" and value > _LARGEST_SEED:
        raise InputError(f"seed: must be at most {_LARGEST_SEED:,} on this page.")
    return value


def _key(name: str) -> str:
    return f"generator_{name}"

"""The answer in figures: the makespan, how good it is, and how other plans compare."""

from html import escape

import streamlit as st

from mdtsp.charts import words
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.problem import Instance, Result
from mdtsp.problem.errors import counted


def show_headline(attempt: Attempt, own: Result | None, warning_count: int = 0) -> None:
    result, heuristic = attempt.result, attempt.heuristic_result
    if result is None or result.makespan is None:
        return
    instance = attempt.instance
    cards = [
        _card(
            "Makespan: when the last vehicle is done",
            _amount(instance, result.makespan),
            words.verdict(result),
            tone="proved" if result.status == "optimal" else "open",
        )
    ]
    if own and own.makespan is not None:
        saving = words.time_saved(own, result)
        cards.append(_card(words.OWN_PLAN, _amount(instance, own.makespan), saving, "rival"))
    if heuristic and heuristic.makespan is not None:
        remark = words.heuristic_remark(heuristic, result)
        if attempt.heuristic and not attempt.heuristic.is_over:
            remark = f"{words.deviation(heuristic.makespan, result)}, so far"
        amount = _amount(instance, heuristic.makespan)
        cards.append(_card(words.method_title(heuristic.method), amount, remark, "rival"))
    cards.append(_clock_card(attempt, result))
    if warning_count:  # on a phone, style.css moves the warnings down and shows this instead
        cards.append(f'<div class="pointer">{counted(warning_count, "warning")} below</div>')
    _show_cards(cards)


def show_own_headline(own: Result) -> None:
    title = f"{words.OWN_PLAN}: when its last vehicle is done"
    remark = "It keeps every rule. Press Solve to see how much time a better plan saves."
    _show_cards([_card(title, _amount(own.instance, own.makespan or 0.0), remark, "open")])


def _show_cards(cards: list[str]) -> None:
    st.html(f'<div class="headline">{"".join(cards)}</div>')


def _clock_card(attempt: Attempt, result: Result) -> str:
    seconds, ending = result.seconds, words.ENDINGS[result.stopped_by]
    if not attempt.main.is_over:
        seconds, ending = attempt.elapsed(), "Still working"
    elif attempt.main.state == "failed":
        ending = "Interrupted"
    amount, unit = words.seconds(seconds).split()
    return _card(f"Computing time ({result.method})", f"{amount} <small>{unit}</small>", ending)


def _amount(instance: Instance, time: float) -> str:
    unit = words.shown_time(instance)
    return f"{words.number(time / unit.size)} <small>{unit.name}</small>"


def _card(title: str, amount: str, remark: str, tone: str = "") -> str:
    return (
        f'<div class="card {tone}"><div class="title">{escape(title)}</div>'
        f'<div class="amount">{amount}</div><div class="remark">{escape(remark)}</div></div>'
    )

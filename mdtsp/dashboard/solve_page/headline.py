"""The answer: the makespan, how good it is, and anything that went wrong."""

from html import escape

import streamlit as st

from mdtsp.charts import words
from mdtsp.dashboard.state.attempt import Attempt
from mdtsp.dashboard.wording.messages import from_solver
from mdtsp.dashboard.wording.text import plain
from mdtsp.problem import Instance, Result

_ENDINGS = {
    "proof": "Ended with a proof",
    "finished": "Ran to its end",
    "time_limit": "Reached the time limit",
    "iterations": "Used all its iterations",
    "gap": "Good enough",
    "stagnation": "No longer improving",
    "cancelled": "Stopped",
}


def show_headline(attempt: Attempt) -> None:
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
    if heuristic and heuristic.makespan is not None:
        remark = words.deviation(heuristic.makespan, result)
        if attempt.heuristic and not attempt.heuristic.is_over:
            remark += ", so far"
        elif heuristic.stopped_by in ("cancelled", "time_limit"):
            remark += ", cut short"
        amount = _amount(instance, heuristic.makespan)
        cards.append(_card("The paper's three-stage heuristic", amount, remark))
    cards.append(_clock_card(attempt, result))
    st.html(f'<div class="headline">{"".join(cards)}</div>')


def show_notices(attempt: Attempt) -> None:
    result, main, heuristic = attempt.result, attempt.main, attempt.heuristic
    has_plan = result is not None and result.makespan is not None
    if main.state == "refused":
        st.error(plain(from_solver(main.error)))
    elif main.state == "failed":
        kept = " The best plan so far is kept." if has_plan else ""
        st.error(f"{plain(main.error)}{kept} You can solve again.")
    elif result is None:
        st.info("Stopped before there was a plan. Press **Solve** to start again.")
    elif result.message:
        st.error(f"**{words.verdict(result)}.** {plain(from_solver(result.message))}")

    warnings = list(result.warnings[0 if has_plan else 1 :]) if result else []
    if heuristic and heuristic.result:
        warnings += [f"Three-stage heuristic: {each}" for each in heuristic.result.warnings]
    for warning in warnings:
        st.warning(plain(from_solver(warning)))
    if heuristic and heuristic.error and heuristic.error != main.error:
        st.caption(
            f"The paper's heuristic is left out, so {plain(attempt.method)} ran alone. "
            + plain(from_solver(heuristic.error))
        )
    if attempt.is_restored and has_plan:
        st.caption(
            "Opened from a file. Its routes and times were checked again; its bound is as saved."
        )


def _clock_card(attempt: Attempt, result: Result) -> str:
    seconds, ending = result.seconds, _ENDINGS[result.stopped_by]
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

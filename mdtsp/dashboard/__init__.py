"""The dashboard behind `app.py` and `pages/`.

Each `*_page` has the sections of one page, and `shared` those of several. Beneath them, with no
Streamlit, `state` is what is kept for a visitor, `editing` their instance as tables, `jobs` the
workers that solve, `limits` what the host allows, and `wording` what things are called.
"""

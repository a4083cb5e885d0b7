"""The Streamlit parts that several pages use. Each page begins with `frame.open_page`."""

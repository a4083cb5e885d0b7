"""What the server keeps for each visitor, starting at `visitor`. No Streamlit here."""

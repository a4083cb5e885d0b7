"""The labels of controls, messages reworded to name them, and users' text kept as typed."""

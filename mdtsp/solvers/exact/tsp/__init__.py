"""Whether one vehicle's targets can be ordered to fit a length."""

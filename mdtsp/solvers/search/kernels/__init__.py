"""The compiled moves and their main loop. The modules above steer them."""

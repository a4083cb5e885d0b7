"""The numbers by which MAVLink knows the commands and frames that we both read and write."""

WAYPOINT, LAND, TAKE_OFF, CHANGE_SPEED = 16, 21, 22, 178
ABOVE_SEA, NO_POSITION, ABOVE_HOME = 0, 2, 3  # frames
QUADCOPTER = 2  # a type of vehicle

KMH_IN_METRE_A_SECOND = 3.6

"""Navigation: what the receiver says, and when it is powered (T.001 4.5.5)."""

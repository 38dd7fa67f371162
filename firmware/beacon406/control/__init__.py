"""Behaviour: modes, controls, bursts, self-tests and signs (T.001 2.2.1 and 4.5)."""

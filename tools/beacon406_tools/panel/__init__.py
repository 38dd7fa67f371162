"""The live page.

A `Source` is the beacon, simulated or on the desk. A `Session` keeps its time, takes the page's commands and holds a
bounded `History`. The `Server` sends the session's state over a WebSocket, and draws `cards` when the page asks.
"""

"""All that touches hardware, one folder a board."""

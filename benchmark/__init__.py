"""Speed and memory beside the peers, in one run: `make benchmark`. docs/performance.md has the method."""

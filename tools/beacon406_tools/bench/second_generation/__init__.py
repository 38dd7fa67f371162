"""The procedures that only T.018 asks for. The rest of its campaign is shared with the first generation."""

"""From signals to verdicts: `logic`, `audio` and `iq` find bursts, and `judge` holds them against T.001."""

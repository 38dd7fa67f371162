"""What a second-generation beacon (C/S T.018 Issue 1 Rev. 12) puts in place of the first's schedule and messages."""

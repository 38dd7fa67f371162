from beacon406_boards.generic.start import run  # pyright: ignore[reportMissingImports]

run("beacon406_boards.pico.board")

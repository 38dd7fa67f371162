from beacon406_boards.machine_api.start import run  # pyright: ignore[reportMissingImports]

run("beacon406_boards.pico.board")

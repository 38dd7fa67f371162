from beacon406_boards.generic.start import run

run("beacon406_boards.pico.board")

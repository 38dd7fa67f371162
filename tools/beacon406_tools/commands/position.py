"""`beacon406 position`: stand in for the receiver of a board that has none."""

import argparse

from beacon406.position import MAS_PER_DEGREE

from ..desk.gestures import nmea_angle as nmea_angle
from ..desk.gestures import position_command
from ..desk.link import Link
from ..desk.ports import add_port_argument, find_port
from ..errors import InputError
from ..inputs.position import parse_position
from ..output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("position", nargs="+", help="LAT,LON[,ALTITUDE_M], or none to stop")
    add_port_argument(parser)


def run(args: argparse.Namespace) -> int:
    text = " ".join(args.position)
    position = None if text.strip().lower() == "none" else parse_position(text)
    with Link(find_port(args.port)) as link:
        gnss = link.ask("settings gnss")
        if not position:
            link.ask("position none")
        elif gnss["internal"] or gnss["external"]:
            link.ask(position_command(position))
        else:
            raise InputError(f"{link.port.name}: this beacon takes no position; flash a profile that does, like plb")
    latitude = position and round(position.latitude_mas / MAS_PER_DEGREE, 7)
    longitude = position and round(position.longitude_mas / MAS_PER_DEGREE, 7)
    if args.json:
        print_json({"latitude": latitude, "longitude": longitude})
    elif position:
        print(f"The board hears {latitude:.6f}, {longitude:.6f} whenever it listens, until it restarts")
    else:
        print("The board hears only its receiver; a position that it already has is held as usual")
    return 0

"""`beacon406 status`: a running board's coding and counters."""

import argparse

from ..desk.coding import describe
from ..desk.display import print_status
from ..desk.link import Link
from ..desk.ports import add_port_argument, find_port


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)


def run(args: argparse.Namespace) -> int:
    with Link(find_port(args.port)) as link:
        print_status(describe(link.greet()), args.json)
    return 0

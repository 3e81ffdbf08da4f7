"""Prints which 20 MHz Wi-Fi channels each country allows, from the Linux regulatory database.

radio_rules.py REGULATORY.DB VERSION
"""

import itertools
import struct
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

CHANNELS = [*range(1, 14), *range(36, 65, 4), *range(100, 145, 4), *range(149, 166, 4)]
NO_OFDM, NO_OUTDOOR, RADAR, NO_INITIATING, AUTO_WIDTH = 1, 2, 4, 8, 16


class Rule(NamedTuple):
    flags: int
    dbm: float
    low_mhz: float
    high_mhz: float
    width_mhz: float


def countries(database: bytes) -> Iterator[tuple[str, list[Rule]]]:
    def pointer(at: int) -> int:
        return 4 * int.from_bytes(database[at : at + 2], "big")

    def rule(at: int) -> Rule:
        _, flags, power, *kilohertz = struct.unpack_from(">BBHIII", database, at)
        low, high, width = (value / 1000 for value in kilohertz)
        return Rule(flags, power / 100, low, high, width)

    for entry in itertools.takewhile(lambda at: database[at], itertools.count(8, 4)):
        collection = pointer(entry + 2)
        header, count = database[collection : collection + 2]
        first = collection + header + header % 2
        yield database[entry : entry + 2].decode(), [rule(pointer(first + 2 * place)) for place in range(count)]


def terms(rules: list[Rule], channel: int) -> str | None:
    centre = (2407 if channel < 15 else 5000) + 5 * channel
    usable = (rule for rule in rules if not rule.flags & (NO_OFDM | NO_INITIATING) and rule.width_mhz >= 20)
    rule = next((rule for rule in usable if rule.low_mhz <= centre - 10 and centre + 10 <= rule.high_mhz), None)
    if rule is None:
        return None
    marks = {"i": rule.flags & NO_OUTDOOR, "r": rule.flags & RADAR}
    width = 160 if rule.flags & AUTO_WIDTH else int(rule.width_mhz)
    return f"{width}:{''.join(mark for mark, holds in marks.items() if holds)}:{rule.dbm:g}"


def main() -> None:
    print(f"# Made by scripts/update-radio-rules from the figures in wireless-regdb {sys.argv[2]}.")
    print("# A country, then FIRST-LAST:WIDEST_MHZ:MARKS:EIRP_DBM for runs of channels. i: indoors only; r: radar.")
    for country, rules in countries(Path(sys.argv[1]).read_bytes()):
        runs = itertools.groupby(CHANNELS, lambda channel: (channel < 15, terms(rules, channel)))  # noqa: B023
        listed = [(list(channels), allowed) for (_, allowed), channels in runs if allowed]
        if country.isalpha():
            print(country, *(f"{channels[0]}-{channels[-1]}:{allowed}" for channels, allowed in listed))


if __name__ == "__main__":
    main()

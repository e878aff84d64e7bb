"""Writes seeded random graphs and logs as other programs do, and lists them as JSON.

Usage: write.py FOLDER SEED
"""

import json
import os
import random
import sys
import warnings

import graphs
import logs
from common import Written

GRAPHS, LOGS = 600, 400


def main(folder: str, seed: str) -> None:
    warnings.simplefilter("ignore")
    listing: list[dict[str, object]] = []
    for number in range(GRAPHS + LOGS):
        rng = random.Random(f"{seed} {number}")
        file = Written(os.path.join(folder, f"file{number}"), rng)
        data = graphs.write(file) if number < GRAPHS else logs.write(file)
        listing.append({"File": os.path.basename(file.path), "How": " ".join(file.how), "Cause": "|".join(file.causes), **data})
    json.dump(listing, sys.stdout)


main(sys.argv[1], sys.argv[2])

"""What the writers of graphs and of logs share."""

import csv
import random
from dataclasses import dataclass, field
from typing import Callable, TypeVar

import pandas as pd

Name = int | str
T = TypeVar("T")

NAMES: dict[str, Callable[[int], Name]] = {
    "from 0": lambda i: i,
    "from 1": lambda i: i + 1,
    "scattered": lambda i: 100000 + i * 7919,
    "64-bit": lambda i: 2**62 + i,
    "words": lambda i: f"u{i}",
    "accents": lambda i: f"Zoë{i}",
    "spaces": lambda i: f"Ann Lee{i}",
    "commas": lambda i: f"Lee{i}, Ann",
    "hashes": lambda i: f"#t{i}",
    "urls": lambda i: f"http://a.example/?q={i},1",
}


@dataclass
class Written:
    """A file in the making, with the choices made and the messages that they excuse."""

    path: str
    rng: random.Random
    how: list[str] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)

    def pick(self, what: str, *options: T) -> T:
        option = self.rng.choice(options)
        self.how.append(f"{what}={getattr(option, '__name__', option)!r}")
        return option

    def excuse(self, condition: bool, cause: str) -> None:
        if condition:
            self.causes.append(cause)

    def save(self, frame: pd.DataFrame, index: bool, header: bool = True, no_workbook: bool = False) -> None:
        """Saves a table in one of pandas' ways. A workbook would round long integers, and is slow for large tables."""
        container = self.pick("container", "", "", "", ".gz", ".zip", ".bz2", "" if no_workbook else ".xlsx")
        if container == ".xlsx":
            self.path += container
            frame.to_excel(self.path, index=index, header=header, engine="openpyxl")
            return
        self.path += ".csv" + container
        separator = self.pick("sep", ",", ",", ";", "\t", "|")
        frame.to_csv(
            self.path,
            index=index,
            header=header,
            sep=separator,
            decimal=self.pick("decimal", ".", ",") if separator == ";" else ".",
            encoding=self.pick("encoding", "utf-8", "utf-8-sig", "cp1252", "utf-8" if container else "utf-16"),
            quoting=self.pick("quoting", csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL),
            lineterminator=self.pick("ends", "\n", "\r\n"),
        )

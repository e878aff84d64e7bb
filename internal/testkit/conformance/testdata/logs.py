"""Writers of logs. Each returns the baskets that its file should read back as."""

import json
from typing import Callable

import numpy as np
import pandas as pd

from common import NAMES, Name, Written

Baskets = list[list[Name]]


def write(file: Written) -> dict[str, object]:
    naming = file.pick("names", *(name for name in NAMES if name not in ("64-bit", "urls")))
    items = [NAMES[naming](i) for i in range(file.pick("items", 6, 40, 150))]
    shares = [1 / (rank + 2) for rank in range(len(items))]
    baskets = [
        list(dict.fromkeys(file.rng.choices(items, shares, k=file.rng.randint(1, 5))))
        for _ in range(file.pick("baskets", 25, 200, 1200))
    ]
    kept = file.pick("writer", long, long, cells, cells, wide, onehot, crosstab)(file, baskets)
    return {"Baskets": [[str(item) for item in basket] for basket in kept]}


def orders(file: Written, baskets: Baskets) -> list[Name]:
    prefix = file.pick("orders", "", "#", "A-")
    return [f"{prefix}{1001 + number}" if prefix else 1001 + number for number in range(len(baskets))]


def long(file: Written, baskets: Baskets) -> Baskets:
    counted = file.pick("quantities", False, True)
    rows: list[tuple[Name | None, Name | None, int]] = []
    kept: Baskets = []
    for order, basket in zip(orders(file, baskets), baskets):
        quantities = [file.rng.randint(1, 3) if counted else 1 for _ in basket]
        rows += [(order, item, quantity) for item, quantity in zip(basket, quantities)]
        kept.append([item for item, quantity in zip(basket, quantities) for _ in range(quantity)])
    if file.pick("gaps", False, True):
        rows += [(None, baskets[0][0], 1), (rows[0][0], None, 1)] + [(9, baskets[0][0], -1)] * counted
    file.rng.shuffle(rows)
    header = file.pick("header", ("order_id", "product", "quantity"), ("InvoiceNo", "StockCode", "Qty"))
    frame = pd.DataFrame(rows, columns=header).iloc[:, : 2 + counted]
    file.save(frame, file.pick("index", False, True))
    return kept


def cells(file: Written, baskets: Baskets) -> Baskets:
    lists: dict[str, Callable[[list[Name]], str]] = {
        "list": str,
        "json": json.dumps,
        "tuple": lambda basket: str(tuple(basket)),
        "set": lambda basket: str(set(basket)),
        "numpy": lambda basket: str(np.array(basket)),
    }
    join = file.pick("join", ",", ", ", ";", "|", *lists)
    cell = lists.get(join, lambda basket: join.join(map(str, basket)))
    if "," in join and "," in str(baskets[0][0]):
        baskets = [[str(item).replace(",", "") for item in basket] for basket in baskets]
    file.excuse(join == ", " and len(baskets) < 100, "--split")
    frame = pd.DataFrame({"items": [cell(basket) for basket in baskets]})
    if file.pick("keyed", False, True):
        frame.insert(0, "order", orders(file, baskets))
    file.save(frame, file.pick("index", False, True))
    return baskets


def wide(file: Written, baskets: Baskets) -> Baskets:
    index, header = file.pick("index", False, True), file.pick("header", True, False)
    file.excuse(index and not header, "--format keyed")
    file.save(pd.DataFrame(baskets), index, header)
    return baskets


def exploded(file: Written, baskets: Baskets) -> pd.DataFrame:
    return pd.DataFrame({"order": orders(file, baskets), "item": baskets}).explode("item", ignore_index=True)


def onehot(file: Written, baskets: Baskets) -> Baskets:
    rows = exploded(file, baskets)
    frame = (pd.crosstab(rows["order"], rows["item"]) > 0).astype(file.pick("type", bool, int, float))
    index = file.pick("index", "none", "numbers", "orders")
    file.save(frame.reset_index(drop=True) if index == "numbers" else frame, index != "none", no_workbook=len(baskets) > 200)
    return baskets


def crosstab(file: Written, baskets: Baskets) -> Baskets:
    baskets = [basket + basket[:1] * file.rng.randrange(3) for basket in baskets]
    rows = exploded(file, baskets)
    frame = pd.crosstab(rows["order"], rows["item"], margins=file.pick("margins", False, True))
    if file.pick("blanks", False, True):
        frame = frame.replace(0, np.nan)
    file.save(frame, True, no_workbook=len(baskets) > 200)
    return baskets

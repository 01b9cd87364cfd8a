"""The properties of instances. The harness is loaded on first use."""

from pathlib import Path
from typing import TYPE_CHECKING

from bench.api.options import PathLike, Paths, paths_from
from bench.common.errors import InputError
from bench.common.notices import notify

if TYPE_CHECKING:
    import pandas as pd


def info(*paths: Paths, optima: PathLike | None = None, where: str = "") -> "pd.DataFrame":
    """A row of properties for each instance in these files, folders or archives: `bench info`.

    Why each other file could not be read is said in a notice, and kept in `attrs["unread"]`.
    """
    import pandas as pd

    from bench.harness.report.inventory import COLUMNS, take_inventory

    if not (given := [path for each in paths for path in paths_from(each)]):
        raise InputError("give the files, folders or archives of the instances")
    inventory = take_inventory(given, None if optima is None else Path(optima), where)
    for reason in inventory.unread:
        notify(reason)
    frame = pd.DataFrame(inventory.rows, columns=list(COLUMNS)).astype({"m": "Int64", "n": "Int64"})
    frame.attrs["unread"] = inventory.unread
    return frame

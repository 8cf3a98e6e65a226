"""Progress bars, which appear only once work has proved long."""

import sys
from typing import Any

WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} spent, {remaining} left"


def progress_bar(label: str, total: float | None, shown: bool, is_countdown: bool = False) -> Any:
    from tqdm import tqdm

    return tqdm(
        desc=label,
        total=total,
        disable=not shown,
        delay=1,
        leave=False,
        mininterval=0.2 if shown and sys.stderr.isatty() else 60 if is_countdown else 2,
        bar_format=WITH_TOTAL if total else "{desc}: {elapsed} spent",
    )

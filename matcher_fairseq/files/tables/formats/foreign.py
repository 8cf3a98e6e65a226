"""Knows some files that have no reader here, so that they are refused by name."""

import re
from pathlib import Path

from ...kinds import BadFile, refusal

BYTES_LOOKED_AT = 2000
SAVE_AS = "save its pairs as rows of paper,reviewer,value"
KINDS = {
    rb"\xd0\xcf\x11\xe0": "an old or protected Excel file; save it as .xlsx or CSV",
    rb"%PDF-": "a PDF document; export a table instead",
    rb"\x80[\x02-\x05]": f"a Python pickle, which is never opened; {SAVE_AS}",
    rb"MATLAB \d": f"a MATLAB file; {SAVE_AS}",
    rb"\x89HDF": f"an HDF5 file; {SAVE_AS}",
    rb"SQLite format": f"an SQLite database; {SAVE_AS}",
    rb"%%MatrixMarket": f"a Matrix Market file; {SAVE_AS}",
    rb"(?i)\s*<(!doctype )?html": "a web page; download the export again, when signed in",
    rb'\s*(\{\s*"|\[\s*[\[{])': f"JSON; {SAVE_AS}",
    rb"(?s)(.*\n)?\W{0,3} ?(DATA TYPE|NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+):|\d+: \{": (
        f"a PrefLib file, whose voters have no ids; {SAVE_AS}, with each conflict"
    ),
}


def refuse_foreign(path: Path, data: bytes) -> None:
    """Refuse a file that starts as one of the known foreign kinds does."""
    for start, kind in KINDS.items():
        if re.match(start, data[:BYTES_LOOKED_AT]):
            raise refusal(BadFile.FOREIGN_FORMAT, f"{path} seems to be {kind}.", path=path)

"""What run.toml and the report say about a command: its settings, its inputs and its seed."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..assignment import Assignment
from ..assignment.secrecy import is_secret
from ..files.run_record import digests
from ..files.selectors import CountedSelector, Selector
from ..files.sources import VenueFiles
from ..files.venue_files import Inputs
from .parsing.table import COMMANDS
from .parsing.values import as_typed
from .settings import CommandSettings, ExportedFolder


class RunRecord(NamedTuple):
    """How a result came about."""

    settings: Mapping[str, object]  # by their flags' names
    digests: Mapping[Path, str]  # the SHA-256 of each input file
    has_secret_seed: bool  # whether the settings have a seed that reviewers must not learn


def record_of_run(
    settings: CommandSettings,
    inputs: Inputs,
    assignment: Assignment,
    input_digests: Mapping[Path, str],
) -> RunRecord:
    """Return all that repeating a match takes, with any seed that the solver made up."""
    values: dict[str, object] = {}
    if inputs.venue is None:
        # With no form to give these, they are written out: a later default must not change the run.
        values["num_reviewers"] = VenueFiles.num_reviewers
        values["min_papers_default"] = VenueFiles.min_papers_default
        values["num_alternates"] = settings.solving.alternates_per_paper
    values["date"] = datetime.datetime.now().astimezone().replace(microsecond=0)
    values.update(_listed_settings(settings))

    seed = settings.solving.seed if assignment.seed is None else assignment.seed
    if seed is not None:
        values["seed"] = seed
    if settings.live.configuration:
        values["configuration"] = settings.live.configuration
    has_secret_seed = is_secret(seed, assignment.problem, made_a_draw=bool(assignment.draw))
    return RunRecord(values, input_digests, has_secret_seed)


def record_of_audits(settings: CommandSettings, inputs: Inputs, *, made_a_draw: bool) -> RunRecord:
    """Return the record of an audit or a comparison, given whether any solver in it drew pairs."""
    return RunRecord(
        settings=_listed_settings(settings),
        digests=digests(_files_read(inputs)),
        has_secret_seed=is_secret(settings.solving.seed, inputs.problem, made_a_draw=made_a_draw),
    )


def _listed_settings(settings: CommandSettings) -> dict[str, object]:
    """Return the settings that have a value, by their flags' names and in their flags' order.

    The values are in the form that `--settings` reads. What a venue's form gives is not among them.
    """
    values = settings.by_name()
    listed = {}
    for flag in COMMANDS[settings.command].flags_in_files():
        value = values.get(flag.field)
        if value is not None and value != ():
            listed[flag.name] = _as_listed(value)
    return listed


def _as_listed(value: object) -> object:
    """Return several values as a list, and a single one as it is."""
    if isinstance(value, ExportedFolder):
        return [value.system, value.folder]
    if isinstance(value, tuple):
        return [_as_item(each) for each in value]
    return value


def _as_item(value: object) -> object:
    """Return one of a flag's values, with any that has several parts as it was typed."""
    if isinstance(value, Selector | CountedSelector):
        return str(value)
    return as_typed(*value) if isinstance(value, tuple) else value


def _files_read(inputs: Inputs) -> list[Path]:
    """Return the paths that have been read so far for these inputs."""
    return [path for path, _role in inputs.roster.reader.readings]


def input_paths(settings: CommandSettings, inputs: Inputs) -> list[Path]:
    """Return every path that a run depends on. Some may be repeated, or be folders or pipes."""
    paths = []
    for name, value in _listed_settings(settings).items():
        if name not in ("output", "report"):
            values = value if isinstance(value, list) else [value]
            paths += [each for each in values if isinstance(each, Path)]
    if settings.sources.venue:
        paths.append(settings.sources.venue / "venue.json")
    return paths + _files_read(inputs)

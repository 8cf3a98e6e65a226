"""The commands that a chair can paste in order to act on a result."""

import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from pathlib import Path

from ..settings import Settings
from ..settings.commands import ABOUT_THE_VENUE, COMMANDS, MATCHING_COMMANDS
from ..settings.flags import Takes
from ..solvers.table import DEFAULT_SOLVER, SOLVERS
from .record import listed_settings, read_record
from .results import ASSIGNMENTS, RECORD

PROGRAM = "matcher-fairseq"

Flags = Mapping[str, object]  # values by the flags' names, in the form that a settings file has
_FLAG_NAMED = {flag.name: flag for flag in COMMANDS["revise"].flags_in_files()}


@dataclass(frozen=True)
class NextCommands:
    """Words the commands about one result. Each is "" where none could be given.

    Attributes:
        settings: Those of the command that made or judged it; or None in the library.
        assignment: Its file, if it was read from one.
        made_with: In a comparison, the solver and the varied settings that made it.
        needed: What every new run gets, so that no command undoes another: the files and rules
            that flags have replaced by mistake, and the kinds of conflict to bar.
        hides_folders: Whether to write FOLDER for any that is outside the current one. A page is
            forwarded, and folders say who and where one is.
    """

    settings: Settings | None = None
    assignment: Path | None = None
    made_with: Flags = field(default_factory=dict)
    needed: Flags = field(default_factory=dict)
    hides_folders: bool = False

    def again(self, flags: Flags) -> str:
        """Return the command that gives a result like this one, with these settings too.

        An audited assignment may have been sent, so it is changed as little as it can be.
        """
        if self.assignment is not None and self._folder is not None:
            return self._line(["revise", self._folder], {**self.needed, **flags})
        return self.anew(flags)

    def anew(self, flags: Flags) -> str:
        """Return the command that takes the place of the run, with these settings too.

        A revision starts from the same assignment again, so that its files hold all the changes.
        """
        settings, folder = self.settings, self._folder
        if settings is None or settings.live.no_files:
            return ""
        flags = {**self.needed, **flags}
        if folder is None:
            return self._line(["match"], self._for_new_run(settings) | flags)
        if self._revised is not None:
            extra_changes = settings.wishes.extra_changes or None
            flags = {"previous": self._revised, "extra_changes": extra_changes, **flags}
        if settings.live.configuration:
            words = ["venue", "match", settings.live.configuration, "--settings", folder / RECORD]
            return self._line(words, {"baseurl": settings.live.baseurl, **flags})
        if "previous" in flags:
            return self._line(["revise", folder], flags)
        return self._line(["match", "--settings", folder / RECORD], flags)

    def barring(self, paper: str, reviewer: str) -> str:
        """Return the command that makes one pair a conflict, and changes little else."""
        settings, folder = self.settings, self._folder
        if settings is None or settings.live.no_files:
            return ""
        amendment = shlex.join(["--conflict", paper, reviewer])
        if folder is None:
            new_folder = self._for_new_run(settings)["output"]
            return f"{self.again({})} && {self._line(['revise', new_folder], {})} {amendment}"
        if self._revised is not None or settings.live.revise_deployed:
            return f"{self.again({})} {amendment}"
        if settings.live.configuration:
            return f"{self.again({'previous': folder / ASSIGNMENTS})} {amendment}"
        return f"{self._line(['revise', folder], self.needed)} {amendment}"

    def what_to_add(self) -> str:
        """Return a sentence on any flags that only the chair can decide to add to `again`."""
        if self.settings is not None and self.settings.live.post:
            return "Add --post --replace to put that result in the place of the one posted."
        if self.assignment is None or self._revised is None:
            return ""
        flag = shlex.join(["--previous", self._word(self._revised)])
        return f"If this revision was not sent, add {flag}, or its changes will not be listed."

    def explained(self, paper: str | None = None) -> str:
        """Return the command that shows the result's details, or why a paper has no better ones."""
        settings, folder = self.settings, self._folder
        if settings is None or settings.live.no_files:
            return ""
        if settings.live.configuration or (folder is None and self.assignment is None):
            if folder is not None and settings.results.report:
                return ""  # that shows it
            report = (folder or _new_folder("results")) / "report.html"
            return replace(self, needed={}).again({"report": report})
        assignment = self.assignment if folder is None else folder / ASSIGNMENTS
        flags = self._venue(settings) | _on_open_seats(settings) | {"paper": paper}
        return self._line(["audit", assignment], flags)

    def repeated(self) -> str:
        """Return the command that reads the input afresh, and gives a new verdict."""
        return self.again({}) if self.assignment is None else self.explained()

    @property
    def solver(self) -> str | None:
        """The solver of a comparison's row, or that in the record beside an audited file."""
        if self.assignment is not None and self._folder is not None:
            return str(read_record(self._folder / RECORD).get("solver", DEFAULT_SOLVER))
        return str(self.made_with["solver"]) if "solver" in self.made_with else None

    @cached_property
    def _revised(self) -> Path | None:
        """The assignment that the run in the result's folder has revised, if any."""
        settings, folder = self.settings, self._folder
        if settings is None or folder is None:
            return None
        if self.assignment is None:
            return settings.wishes.previous
        name = read_record(folder / RECORD).get("previous")
        return Path(os.path.normpath(folder / name)) if name else None

    @property
    def _folder(self) -> Path | None:
        """The folder of the run, if the result is one's, and is judged by that run's settings."""
        settings = self.settings
        if settings is None:
            return None
        if COMMANDS[settings.command] in MATCHING_COMMANDS:
            return settings.results.output
        file, assignment = settings.file, self.assignment
        if file is None or assignment is None or self._venue_flags(settings) or self.made_with:
            return None
        if "partial" in file.beside:
            return None
        is_its_record = file.path.resolve() == (assignment.parent / RECORD).resolve()
        is_of_run = assignment.name == ASSIGNMENTS and is_its_record and bool(file.inputs)
        return assignment.parent if is_of_run else None

    def _venue(self, settings: Settings) -> dict[str, object]:
        """Return the flags that read the venue again."""
        if self._folder is not None:
            return {"settings": self._folder / RECORD}
        return {"settings": settings.file and settings.file.path, **self._venue_flags(settings)}

    @staticmethod
    def _venue_flags(settings: Settings) -> dict[str, object]:
        """Return the settings about the venue that flags gave, and no file."""
        return {
            name: value
            for name, value in listed_settings(settings).items()
            if name in ABOUT_THE_VENUE and value is not False
            if settings.file is None or _FLAG_NAMED[name].field in settings.file.beside
        }

    def _for_new_run(self, settings: Settings) -> dict[str, object]:
        """Return the flags of a `match` that revises the file, or else makes the result anew."""
        flags = self._venue(settings) | _on_open_seats(settings)
        if self.assignment is not None:
            made = {"previous": self.assignment, "output": _new_folder("revised")}
            return flags | dict(self.made_with) | made
        read = SOLVERS[str(self.made_with["solver"])].options
        listed = listed_settings(settings)
        # A seed may be secret, and a comparison's time limit means another thing.
        flags |= {name: listed.get(name) for name in read if name not in ("seed", "time_limit")}
        flags["even_loads"] = settings.wishes.even_loads
        return flags | dict(self.made_with) | {"output": _new_folder("results")}

    def _line(self, start: Sequence[object], flags: Flags) -> str:
        return shlex.join([PROGRAM, *map(self._word, [*start, *flag_words(flags)])])

    def _word(self, value: object) -> str:
        if not isinstance(value, Path):
            return str(value)
        path = value
        if self.hides_folders:
            whole, here = value.resolve(), Path.cwd().resolve()
            path = (
                whole.relative_to(here)
                if whole.is_relative_to(here)
                else Path("FOLDER", value.name)
            )
        return os.path.join(".", path) if str(path).startswith("-") else str(path)


def _on_open_seats(settings: Settings) -> dict[str, object]:
    is_switched = settings.file is not None and "partial" in settings.file.beside
    partial = settings.wishes.partial
    return {"partial": partial, "no-partial": is_switched and not partial}


def _new_folder(name: str) -> Path:
    """Return a folder that does not exist yet, so that no run of the chair's is replaced."""
    names = chain([name], (f"{name}-{number}" for number in count(2)))
    return next(Path(each) for each in names if not os.path.lexists(each))


def flag_words(flags: Flags) -> list[object]:
    """Return settings as one types them. One that is None or off is left out."""
    words: list[object] = []
    for name, value in flags.items():
        takes = _FLAG_NAMED[name].takes if name in _FLAG_NAMED else Takes.ONE
        if value is True:
            words.append(f"--{name}")
        elif value is None or value is False:
            continue
        elif isinstance(value, str) and value.startswith("-"):  # which would pass for a flag
            words.append(f"--{name}={value}")
        elif not isinstance(value, list):
            words += [f"--{name}", value]
        elif takes is Takes.ONE_EACH_TIME:
            words += [word for each in value for word in (f"--{name}", each)]
        elif takes is Takes.TWO_EACH_TIME:
            words += [word for each in value for word in (f"--{name}", *str(each).split(" ", 1))]
        else:
            words += [f"--{name}", *value]
    return words

"""Who takes part, or does not, only by the way. A result that depends on them says so."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ...messages.wording import listed, named


@dataclass
class Caveats:
    """What is noted while the files are read.

    Attributes:
        scores_decide: Whether no list says who reviews, so that a missing score leaves one out.
        unscored: For papers and for reviewers, the ids that only a constraint brought in, each
            with that file.
        passed_over: The reviewers who were left out for want of a score, each with a file that
            names them.
    """

    scores_decide: bool = False
    unscored: dict[str, dict[str, Path]] = field(
        default_factory=lambda: {"paper": {}, "reviewer": {}}
    )
    passed_over: dict[str, str] = field(default_factory=dict)

    def note_unknown_reviewers(self, names: Iterable[str], source: str) -> None:
        """Note reviewers whom a file names in vain."""
        if self.scores_decide:
            self.passed_over.update(dict.fromkeys(names, source))

    def on_unscored(self, papers: Iterable[str] = (), reviewers: Iterable[str] = ()) -> str:
        """Return sentences, each after a space, on any of these that have only a constraint."""
        sentences = ""
        for noun, names in (("paper", papers), ("reviewer", reviewers)):
            sources = self.unscored[noun]
            if found := [name for name in names if name in sources]:
                files = listed(dict.fromkeys(sources[name] for name in found))
                sentences += (
                    f" Only {files}, and no score, brings in {named(noun, found)}; if no longer "
                    f"part of the venue, give --{noun}s with those who are."
                )
        return sentences

    def on_shortage(self) -> str:
        """Return sentences, each after a space, on how the files may have caused a shortage."""
        sentences = self.on_unscored(papers=sorted(self.unscored["paper"]))
        if self.passed_over:
            files = listed(dict.fromkeys(self.passed_over.values()))
            sentences += (
                f" For want of a score, this leaves out {named('reviewer', self.passed_over)}, "
                f"named in {files}; --reviewers decides who takes part."
            )
        return sentences

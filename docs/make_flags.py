"""Writes flags.md from the table that the command line's parser is built from.

python docs/make_flags.py
"""

import re
from pathlib import Path

from matcher_fairseq.settings.commands import COMMANDS
from matcher_fairseq.settings.flags import Command, Flag, FlagGroup, Takes

PAGE = Path(__file__).with_name("flags.md")
INTRODUCTION = """# Flags

This page lists every flag of every command, as `matcher-fairseq COMMAND --help` does. The
[commands page](commands.md) shows how they are used. `python docs/make_flags.py` writes this page
from the parser, so do not edit it by hand.
"""
SEVERAL = (Takes.SEVERAL, Takes.SEVERAL_EACH_TIME, Takes.ANY_NUMBER)
WRITTEN_AS_CODE = re.compile(r"(?<![`\w])(--\w+|~/[\w./]+|\w+(,\w+)+)")


def flags_page() -> str:
    """Return the whole page. A group that several commands share is listed under the first."""
    listed_under: dict[FlagGroup, str] = {}
    sections = [
        command_section(name, command, listed_under)
        for name, command in COMMANDS.items()
        if not command.has_subcommands
    ]
    return "\n".join([INTRODUCTION, *sections])


def command_section(name: str, command: Command, listed_under: dict[FlagGroup, str]) -> str:
    """Return one command's section, and note the groups that it is the first to list."""
    summary = f"{command.summary[0].upper()}{command.summary[1:]}. {command.epilog or ''}"
    parts = [f"## {name}\n", f"{as_markdown(summary.strip())}\n"]
    if own := [flag for group in command.groups if not group.title for flag in group.flags]:
        parts.append(table_of(own))

    titled = [group for group in command.groups if group.title]
    shared = [group for group in titled if group in listed_under]
    if shared:
        links = [link_to(group, listed_under[group]) for group in shared]
        parts.append(f"It takes these groups of flags too: {'; '.join(links)}.\n")
    for group in titled:
        if group not in shared:
            listed_under[group] = name
            parts += [f"### {heading_of(group, name)}\n", table_of(group.flags)]
    return "\n".join(parts)


def heading_of(group: FlagGroup, command: str) -> str:
    """Return a group's heading, which its command makes unique."""
    return f"{command}: {group.title}".replace("--reviewers", "the reviewers")


def link_to(group: FlagGroup, command: str) -> str:
    """Return a link to where a group is listed."""
    heading = heading_of(group, command)
    anchor = re.sub(r"[^\w ]", "", heading).replace(" ", "-")
    return f"[{heading.partition(': ')[2]}](#{anchor})"


def table_of(flags: list[Flag] | tuple[Flag, ...]) -> str:
    """Return a table with a row for each flag."""
    rows = [f"| {usage_of(flag)} | {meaning_of(flag)} |" for flag in flags]
    return "\n".join(["| Flag | Meaning |", "|---|---|", *rows]) + "\n"


def usage_of(flag: Flag) -> str:
    """Return how a flag is typed."""
    if flag.takes is Takes.NOTHING_OR_NO:
        return f"`--{flag.name}`, `--no-{flag.name}`"
    if flag.is_switch:
        return f"`--{flag.name}`"
    value = flag.metavar or "|".join(flag.choices or [flag.name.upper()])
    words = [value] if isinstance(value, str) else list(value)
    if not flag.is_positional:
        words.insert(0, f"--{flag.name}")
    if flag.takes in SEVERAL:
        words.append("...")
    return "`" + " ".join(words).replace("|", "\\|") + "`"


def meaning_of(flag: Flag) -> str:
    """Return a flag's help as a table's cell."""
    assert flag.help, f"--{flag.name} has no help"
    text = as_markdown(flag.help.replace("%%", "%"))
    return f"{text} (required)" if flag.is_required else text


def as_markdown(text: str) -> str:
    """Return help text in which flags, paths and lists of columns are set as code."""
    return WRITTEN_AS_CODE.sub(r"`\1`", text)


if __name__ == "__main__":
    PAGE.write_text(flags_page(), encoding="utf-8")

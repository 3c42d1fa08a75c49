"""compare."""

from pathlib import Path

from fepost.cli.shared import Commands, Options, answer, command


def _compare(options: Options) -> int:
    from fepost.api.batches import compare

    return answer(compare(options.before, options.after), options.json, "show_changes")


def register(commands: Commands) -> None:
    add = command(commands, "compare", _compare, "say what changed between two runs", "json").add_argument
    add("before", type=Path, metavar="DIR", help="the earlier run's output folder")
    add("after", type=Path, metavar="DIR", help="the later run's")

"""compare."""

from collections import Counter
from pathlib import Path

from fepost.cli.shared import Commands, Options, answer, command


def _compare(options: Options) -> int:
    from fepost.api.batches import compare
    from fepost.report import console

    found = compare(options.before, options.after)
    if options.json:
        return answer(found, True)
    console.table(
        "Changes",
        ["Check", "Item", "Figure", ">Before", ">After", "Change"],
        (
            [
                row["check"],
                row["name"],
                row["figure"],
                console.figure(row["before"]),
                console.figure(row["after"]),
                row["change"],
            ]
            for row in found["items"]
            if row["change"] != "unchanged"
        ),
    )
    counts = Counter(row["change"] for row in found["items"])
    console.say(", ".join(f"{count} {change}" for change, count in counts.items()))
    for check, rule in found["rules"]["before"].items():
        if (other := found["rules"]["after"].get(check, rule)) != rule:
            console.say(f"The {check} rule differs: {rule} before, {other} after.")
    console.say("Result: {before} before, {after} after".format(**found["status"]), style="bold")
    return 0


def register(commands: Commands) -> None:
    add = command(commands, "compare", _compare, "say what changed between two runs", "json").add_argument
    add("before", type=Path, metavar="DIR", help="the earlier run's output folder")
    add("after", type=Path, metavar="DIR", help="the later run's")

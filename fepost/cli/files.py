"""info and probe."""

from fepost.cli.shared import Commands, Options, answer, command


def _info(options: Options) -> int:
    from fepost.api import files as api

    return answer(api.info(*options.files), options.json, "show_contents")


def _probe(options: Options) -> int:
    from fepost.api import files as api

    return answer(
        api.probe(*options.files, case=options.case, element=options.element, node=options.node), options.json
    )


def register(commands: Commands) -> None:
    command(commands, "info", _info, "say what the files hold and what was skipped", "files", "json")

    probe = command(commands, "probe", _probe, "print one element's stress or one node's displacement", "files", "json")
    probe.add_argument("--case", required=True, metavar="C", help="a load case's number or label")
    add = probe.add_mutually_exclusive_group(required=True).add_argument
    add("--element", metavar="ID")
    add("--node", metavar="ID")

"""The command line. Exit status: 0 passed, 1 failed or incomplete, 2 input refused, 3 a fault in fepost."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fepost.errors import InputError
from fepost.version import __version__

Options = argparse.Namespace


def _run(options: Options) -> int:
    from fepost import api
    from fepost.report import console, files

    if options.check:
        console.notes("Warnings", api.check(options.job))
        console.say(f"{options.job} fits its files.")
        return 0
    folder = options.output or options.job.parent / f"{options.job.stem}-results"
    try:
        with console.progress_bars():
            outcome = api.run(options.job)
            outcome.write(folder, report=not options.no_report)
    except InputError as error:
        if moved := files.set_aside(folder):
            raise InputError(
                error.place, error.cause, f"{error.remedy}\nAn earlier run's results are now in {moved}."
            ) from None
        raise
    console.show_findings(outcome)
    console.say(f"Written to {folder}")
    return int(outcome.status != "passed")


def _demo(options: Options) -> int:
    from fepost import api
    from fepost.report import console

    with console.progress_bars():
        outcome = api.run_demo(options.output)
    console.show_findings(outcome)
    console.say(f"The model, its job and the results are in {options.output}")
    console.say(f"Change the job and run it again with: fepost run {options.output / 'job.toml'}")
    return int(outcome.status != "passed")


def _init(options: Options) -> int:
    from fepost import api

    path = api.init(*options.files, units=options.units, output=options.output)
    print(f"Wrote {path}. Put in {'' if options.units else 'the units and '}your steel, then: fepost run {path}")
    return 0


def _print(found: Mapping[str, Any], as_json: bool, show: str = "show_values") -> int:
    from fepost.report import data

    if as_json:
        print(data.as_json(data.plain(found)))
    else:
        from fepost.report import console

        getattr(console, show)(data.plain(found))
    return 0


def _info(options: Options) -> int:
    from fepost import api

    return _print(api.info(*options.files), options.json, "show_contents")


def _probe(options: Options) -> int:
    from fepost import api

    return _print(
        api.probe(*options.files, case=options.case, element=options.element, node=options.node), options.json
    )


def _damage(options: Options) -> int:
    from fepost import api

    given = {key: getattr(options, key) for key in ("rules", "length", "curve", "fraction", "corrosive_years")}
    return _print(api.damage(options.range, **given), options.json)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fepost",
        description="Fatigue, yielding and buckling checks on the finite-element results of ship structures.",
        epilog="Exit status: 0 all checks pass; 1 one fails or was not assessed; 2 input refused; 3 a fault in fepost.",
    )
    parser.add_argument("--version", action="version", version=f"fepost {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, action: Callable[[Options], int], text: str, *shared: str) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.", allow_abbrev=False)
        own.set_defaults(action=action)
        if "job" in shared:
            own.add_argument("job", type=Path, metavar="JOB.toml")
        if "files" in shared:
            own.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a mesh and its results, in any order")
        if "json" in shared:
            own.add_argument("--json", action="store_true", help="answer in JSON")
        return own

    add = command("demo", _demo, "assess a solved example").add_argument
    add("-o", "--output", type=Path, default=Path("fepost-demo"), metavar="DIR", help="default: fepost-demo")

    add = command("init", _init, "write a commented job for these files", "files").add_argument
    add("--units", metavar="U", help="the files' force and length, such as N-mm or kN-m")
    add("-o", "--output", type=Path, default=Path("job.toml"), metavar="JOB.toml", help="default: job.toml")

    add = command("run", _run, "run a job, print its verdict and write its results", "job").add_argument
    add("-o", "--output", type=Path, metavar="DIR", help="default: JOB-results, beside the job")
    add("--no-report", action="store_true", help="write results.json alone")
    add("--check", action="store_true", help="only try the job against its files")

    command("info", _info, "say what the files hold and what was skipped", "files", "json")

    probe = command("probe", _probe, "print one element's stress or one node's displacement", "files", "json")
    probe.add_argument("--case", required=True, metavar="C", help="a load case's number or label")
    add = probe.add_mutually_exclusive_group(required=True).add_argument
    add("--element", metavar="ID")
    add("--node", metavar="ID")

    add = command("damage", _damage, "check one design stress range by hand", "json").add_argument
    add("--rules", required=True, metavar="R", help="such as isc-2021")
    add("--range", required=True, type=float, metavar="S", help="in MPa, with its factors applied")
    add("--length", required=True, type=float, metavar="L", help="the ship's rule length, in m")
    add("--curve", metavar="C", help="the S-N curve; default: the rule's for welds")
    add("--fraction", type=float, default=1.0, metavar="F", help="the share of time; default: 1")
    add("--corrosive-years", type=float, metavar="Y", help="for rules that have a corrosive period")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        return options.action(options)
    except InputError as error:
        print("".join(char if char.isprintable() or char in "\n\t" else "?" for char in str(error)), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception:
        traceback.print_exc()
        print("This is a fault in fepost, not in your input. Please report it with the lines above.", file=sys.stderr)
        return 3

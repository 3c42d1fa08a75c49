"""The time and size of the hold example's report, and the size of a million shells'."""

from pathlib import Path

from benchmarks.measure import FEPOST, conclude, measure, options
from benchmarks.models import flat_plate

HOLD = Path(__file__).parents[1] / "example_models" / "hold" / "job.toml"


def main() -> None:
    given = options(__doc__)
    plate = flat_plate(given.folder, given.shells, given.cases) / "yielding.toml"
    seconds, sizes = {}, {}
    for name, job, repeats in (("hold", HOLD, 3), ("plate", plate, 1)):
        folder = given.folder / f"report-{name}"
        command = [*FEPOST, "run", str(job), "-o", str(folder)]
        if job is HOLD:
            measure(command)  # fills the kernel cache
        bare, full = measure([*command, "--no-report"], repeats), measure(command, repeats)
        print(bare.row(f"{name}, results.json alone"), full.row(f"{name}, all outputs"), sep="\n")
        print(", ".join(f"{path.name} {path.stat().st_size / 1e6:.1f} MB" for path in sorted(folder.iterdir())))
        if "could not be drawn" in (folder / "report.html").read_text(encoding="utf-8"):
            raise SystemExit(f"{folder / 'report.html'} lacks a picture.")
        seconds[name], sizes[name] = full.seconds, (folder / "report.html").stat().st_size / 1e6
    conclude(
        ("hold, seconds for the whole run", seconds["hold"], "at most", 30),
        ("hold, MB of report", sizes["hold"], "at most", 15),
        (f"{given.shells} shells, MB of report", sizes["plate"], "at most", 50),
    )


if __name__ == "__main__":
    main()

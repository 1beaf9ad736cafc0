"""`--scale`: whether compiling and running stay near-linear on programs that are large one way."""

from . import process
from .paths import CACHE, HVM
from .progress import Progress
from .report import Report, Table, Target, duration, machine
from .shapes import SHAPES, Shape
from .targets import MOST_GROWTH


def best_time(shape: Shape, size: int, runs: int, timeout: float, progress: Progress) -> float:
    program = shape.generate(size)
    main = program.write(CACHE / "scale" / f"{shape.generate.__name__}-{size}")
    times = []
    for _ in range(runs):
        progress.step(f"{size:,} {shape.what}")
        result = process.run([HVM, "run", "-O2", str(main)], timeout)
        times.append(process.check_answer(result, program.answer).seconds)
    return min(times)


def measure(runs: int, timeout: float) -> Report:
    with Progress("running", 2 * runs * len(SHAPES)) as progress:
        times = {shape: [best_time(shape, size, runs, timeout, progress)
                         for size in (shape.size // 10, shape.size)] for shape in SHAPES}
    growth = {shape: whole / tenth for shape, (tenth, whole) in times.items()}
    rows = [[f"{shape.size:,} {shape.what}", *map(duration, times[shape]), f"{growth[shape]:.1f}"]
            for shape in SHAPES]
    worst = max(growth, key=growth.__getitem__)
    return Report(
        notes=[f"Best of {runs} on {machine()}."],
        tables=[Table("Time of hvm run -O2, from source",
                      ["program", "a tenth of it", "all of it", "ratio"], rows)],
        data={shape.what: times[shape] for shape in SHAPES},
        targets=[Target(f"ten times the size takes at most {MOST_GROWTH} times the time",
                        f"at worst {worst.what} {growth[worst]:.1f}",
                        growth[worst] <= MOST_GROWTH)],
    )

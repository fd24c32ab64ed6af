"""Running `mt9v` and the outside tools."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parents[2]
WORK = Path(os.environ["MT9V_WORK"])

Item = TypeVar("Item")
Result = TypeVar("Result")


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """Gives what the command printed; if it fails, so does the check."""
    done = subprocess.run(
        command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    if done.returncode != 0:
        raise SystemExit(f"{command[0]} failed in {cwd or '.'}:\n{done.stdout[-3000:]}")
    return done.stdout


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise SystemExit(complaint)


def yosys(script: str, cwd: Path) -> str:
    return run("yosys", "-p", script, cwd=cwd)


def fresh_folder(*parts: str) -> Path:
    folder = WORK.joinpath(*parts)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def module_of(core: str) -> str:
    return "mt9v_" + core.replace("-", "_")


def export(arguments: str, folder: Path) -> Path:
    """Exports a core, such as `lvds-rx --chunk 6`, and gives its Verilog file."""
    words = arguments.split()
    run(os.environ["MT9V"], "export", *words, "--out", folder)
    return folder / f"{module_of(words[0])}.v"


def side_by_side(job: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map`, with a job on each processor."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(job, items)

"""Start the workbook: `python run.py`. It sets up its own environment the first time.

python run.py [OPTIONS]            open the start page (options go to JupyterLab)
python run.py test [OPTIONS]       run the tests (options go to pytest)
python run.py lint                 run ruff and mypy
python run.py refresh [NN ...]     rebuild notebooks from notebooks/text
python run.py screenshots NN DIR   photograph a chapter's pages and slides
python run.py book [DIR]           build the static book
python run.py benchmark [PART ...] measure speed and memory
"""

# Only the standard library, and syntax old enough for an old Python to reach the version check.
from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# For each command: the extra that it needs installed, and the modules that it runs.
COMMANDS = {
    "start": ("", [["asp_lib.cli", "start", str(ROOT / "notebooks")]]),
    "test": ("test", [["pytest", "-n", "2", "--dist", "loadscope"]]),
    "lint": ("lint", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]),
    "refresh": ("", [["tools.refresh"]]),
    "screenshots": ("test", [["tools.screenshots"]]),
    "book": ("book", [["tools.book"]]),
    "benchmark": ("test", [["tools.benchmark"]]),
}


def fingerprint() -> str:
    """Changes when what must be installed changes, or when the project moves."""
    files = [ROOT / "pyproject.toml", *sorted((ROOT / "jupyter-config").rglob("*.json"))]
    return hashlib.sha256(os.fsencode(ROOT) + b"".join(f.read_bytes() for f in files)).hexdigest()


def has_pip() -> bool:
    """Whether the environment exists and still works."""
    try:
        return subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def prepare(extra: str) -> None:
    """Make the environment and install into it, unless that is already done."""
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if not has_pip():
        if (
            ENVIRONMENT.exists()
            and any(ENVIRONMENT.iterdir())
            and not (ENVIRONMENT / "pyvenv.cfg").exists()
        ):
            sys.exit(f"{ENVIRONMENT} is not a Python environment. Move it away and try again.")
        print(f"Making a Python environment in {ENVIRONMENT}", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
            sys.exit(
                "Python could not make an environment; its reason is above. On Debian or Ubuntu, "
                "install python3-venv. Then run the same command again."
            )
    if stamp.exists() and stamp.read_text() == fingerprint():
        return
    print("Installing. This needs the network, and takes a few minutes once.", flush=True)
    target = f".[{extra}]" if extra else "."
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "-e", target], cwd=ROOT):
        sys.exit(
            "The install failed; pip's reason is above. Check the network and the free disk "
            "space, then run the same command again."
        )
    # Written last, so that an interrupted install is simply done again.
    for done in (stamp, ENVIRONMENT / "installed-base"):
        done.write_text(fingerprint())


def main(arguments: list[str]) -> int:
    """Run one command, and return its exit status."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"The workbook needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if not arguments or arguments[0].startswith("-"):
        arguments = ["start", *arguments]
    name, *options = arguments
    if name not in COMMANDS:
        sys.exit(f"There is no command {name!r}.\n\n{__doc__}")
    extra, modules = COMMANDS[name]
    prepare(extra)
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    variables = {**os.environ, "PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}
    for module in modules:
        process = subprocess.Popen([str(PYTHON), "-m", *module, *options], cwd=ROOT, env=variables)
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue  # The child got the same Ctrl+C, and decides whether to stop.
        if process.returncode:
            return process.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

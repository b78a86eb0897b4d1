"""Start the workbook: `python run.py`. It sets up its own environment the first time.

python run.py [OPTIONS]            open the start page (options go to JupyterLab)
python run.py test [NN ...]        test some chapters, or everything (options go to pytest)
python run.py lint                 run ruff, mypy and ESLint
python run.py refresh [NN ...]     rebuild notebooks from the chapters' texts
python run.py screenshots NN DIR   photograph a chapter's pages and slides
python run.py book [DIR]           build the static book
python run.py benchmark [PART ...] measure speed and memory
"""

# Only the standard library, and syntax old enough for an old Python to reach the version check.
from __future__ import annotations

import compileall
import hashlib
import io
import os
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WINDOWS_PATH_LIMIT = 259
# The longest name under .venv, a script in JupyterLab 4.7, with its leading separator.
LONGEST_INSTALLED_PATH = 156

# For each command: the extra that it needs installed, and the modules that it runs.
COMMANDS = {
    "start": ("", [["asp_book.cli", "start", str(ROOT / "notebooks")]]),
    "test": ("test", [["pytest", "-n", "2", "--dist", "loadscope", "--no-loadscope-reorder"]]),
    "lint": (
        "lint",
        [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["tools.eslint"]],
    ),
    "refresh": ("", [["tools.refresh"]]),
    "screenshots": ("test", [["tools.screenshots"]]),
    "book": ("book", [["tools.book"]]),
    "benchmark": ("test", [["tools.benchmark"]]),
}


def fingerprint() -> str:
    """Changes when what must be installed changes, or when the project moves."""
    files = [ROOT / "pyproject.toml", ROOT / "tools/build_hook.py"]
    files += sorted((ROOT / "asp_tutor/jupyter_settings").rglob("*.json"))
    files += sorted((ROOT / "asp_tutor/jupyter_extensions").rglob("*.js*"))
    return hashlib.sha256(os.fsencode(ROOT) + b"".join(f.read_bytes() for f in files)).hexdigest()


def variables() -> dict[str, str]:
    """The environment variables for every command that we run."""
    encoding = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    ours = {
        "PATH": os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")]),
        "JUPYTER_PREFER_ENV_PATH": "1",
        "PYTHONIOENCODING": f"{encoding}:backslashreplace",
    }
    # On Linux a legacy locale misreads a UTF-8 folder name, and pip would record the misreading.
    as_utf8 = os.fsencode(ROOT).decode(errors="replace")
    if as_utf8 != str(ROOT) and "\ufffd" not in as_utf8:
        ours["PYTHONUTF8"] = "1"
    return {**os.environ, **ours}


def has_pip() -> bool:
    """Whether the environment exists and still works."""
    try:
        return subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def paths_are_limited() -> bool:
    """Whether this is Windows with long paths turned off, as they are by default."""
    if sys.platform == "win32":
        import ctypes

        enabled = getattr(ctypes.WinDLL("ntdll"), "RtlAreLongPathsEnabled", None)
        return not (enabled and enabled() & 0xFF)  # it returns one byte
    return False


def require_short_path() -> None:
    """Stop now, rather than minutes into an install that Windows will refuse."""
    excess = len(str(ENVIRONMENT)) + LONGEST_INSTALLED_PATH - WINDOWS_PATH_LIMIT
    if excess > 0 and paths_are_limited():
        sys.exit(
            f"The path of this folder is too long for Windows to install into:\n{ROOT}\n"
            f"It may have {len(str(ROOT)) - excess} characters, and has {len(str(ROOT))}. "
            "Move the folder to a shorter path, such as C:\\workbook, and run the command there."
        )


def prepare(extra: str) -> None:
    """Make the environment and install into it, unless that is already done."""
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if not has_pip():
        require_short_path()
        if (
            ENVIRONMENT.exists()
            and any(ENVIRONMENT.iterdir())
            and not (ENVIRONMENT / "pyvenv.cfg").exists()
        ):
            sys.exit(f"{ENVIRONMENT} is not a Python environment. Move it away and try again.")
        print(f"Making a Python environment in {ENVIRONMENT}", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT], env=variables()):
            sys.exit(
                "Python could not make an environment; its reason is above. On Debian or Ubuntu, "
                "install python3-venv. Then run the same command again."
            )
    if stamp.exists() and stamp.read_text() == fingerprint():
        return
    require_short_path()
    print("Installing. This needs the network, and takes a few minutes once.", flush=True)
    target = f".[{extra}]" if extra else "."
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "-e", target]
    if subprocess.call(install, cwd=ROOT, env=variables()):
        sys.exit(
            "The install failed; pip's reason is above. The usual causes are no network, a full "
            "disk and, on Windows, a folder whose path is too long. Mend that, then run the same "
            "command again."
        )
    for package in ROOT.glob("asp_*"):  # pip compiles all but an editable package
        compileall.compile_dir(package, quiet=2)
    # Written last, so that an interrupted install is simply done again.
    for done in (stamp, ENVIRONMENT / "installed-base"):
        done.write_text(fingerprint())


def main(arguments: list[str]) -> int:
    """Run one command, and return its exit status."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"The workbook needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a path's letters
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
    for module in modules:
        process = subprocess.Popen(
            [str(PYTHON), "-m", *module, *options], cwd=ROOT, env=variables()
        )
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

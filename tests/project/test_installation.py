import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder
from jupyterlab.commands import get_app_dir

import run
from asp_book.cli import main
from tests.everything import CHAPTERS, ROOT


def test_binder_gets_the_same_packages_as_pip():
    text = (ROOT / "environment.yml").read_bytes()
    assert (ROOT / "binder/environment.yml").read_bytes() == text
    *conda, from_pip = yaml.safe_load(text)["dependencies"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"]
    listed = [name.replace("matplotlib-base", "matplotlib") for name in conda + from_pip["pip"]]
    assert sorted(listed) == sorted([*wanted, "pip", "python=3.12"])


def test_copy_keeps_what_a_student_changed_and_says_so(tmp_path, capsys):
    main(["copy", str(tmp_path)])
    changed, deleted = tmp_path / CHAPTERS[1].name, tmp_path / CHAPTERS[2].name
    changed.write_text("my answers")
    deleted.unlink()
    capsys.readouterr()
    main(["copy", str(tmp_path)])
    assert changed.read_text() == "my answers"
    assert deleted.read_bytes() == CHAPTERS[2].read_bytes()
    said = capsys.readouterr().out
    assert said.count("Kept") == 1 and f"Kept your {changed.name}" in said


def test_the_key_takes_its_ids_from_the_column_named(tmp_path):
    roster, key = tmp_path / "roster.csv", tmp_path / "key.csv"
    roster.write_text("Student,Campus code\nAnn,ab1\n")
    main(["key", str(roster), "--column", "Campus code", "--output", str(key)])
    assert b'"ab1"' in key.read_bytes() and b'"Ann"' not in key.read_bytes()


def test_copy_into_a_file_is_refused_plainly(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match=r"asp-workbook: .*notes"):
        main(["copy", str(tmp_path / "notes")])


def call(folder, *command, **variables):
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=inherited | variables, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, version, home):
    """Build a wheel and put it, alone, in a new environment. Return that environment's paths."""
    (wheel,) = WheelBuilder(str(source)).build(directory=str(home.parent), versions=[version])
    venv.create(home, symlinks=os.name != "nt")
    places = sysconfig.get_paths("venv", {"base": str(home), "platbase": str(home)})
    python = shutil.which("python", path=places["scripts"])
    pip = [sys.executable, "-m", "pip", "--python", python]
    call(home, *pip, "install", "--no-deps", "--no-index", wheel)
    return python, shutil.which("asp-workbook", path=places["scripts"]), Path(places["purelib"])


def assert_set_up_for_presenting(home):
    settings = home / "etc/jupyter/labconfig/default_setting_overrides.d/asp_workbook.json"
    assert '"fetchNews": "false"' in settings.read_text()
    assert (home / "share/jupyter/labextensions/asp-workbook/static/presenting.js").exists()


def test_the_wheel_installs_and_runs_a_chapter_outside_the_checkout(tmp_path):
    home = tmp_path / "environment"
    python, asp_workbook, packages = install(ROOT, "standard", home)
    # Borrow the dependencies, so that the test needs no network.
    borrow = f"import sys; sys.path.append({sysconfig.get_path('purelib')!a})"
    (packages / "dependencies.pth").write_text(borrow, encoding="ascii")
    assert b"environment" in call(tmp_path, python, "-c", "import asp_lib; print(asp_lib.__file__)")
    call(tmp_path, asp_workbook, "copy", "course")
    assert sorted(p.name for p in (tmp_path / "course").glob("*.ipynb")) == [
        c.name for c in CHAPTERS
    ]
    assert (home / "etc/jupyter/jupyter_server_config.d/asp_workbook.json").exists()
    assert_set_up_for_presenting(home)
    templates = "asp_tutor/pages/templates"
    assert sorted(os.listdir(packages / templates)) == sorted(os.listdir(ROOT / templates))
    nbval = ["-m", "pytest", "--nbval", "--nbval-current-env", "course/01_kinetics.ipynb"]
    call(tmp_path, python, *nbval)


def test_a_clone_is_found_whatever_its_name_and_the_locale(tmp_path):
    clone = tmp_path / "José's Łódź"
    for name in ("asp_book", "asp_lib", "asp_tutor", "notebooks", "tools"):
        shutil.copytree(ROOT / name, clone / name, ignore=shutil.ignore_patterns("node_modules"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, clone)
    python, asp_workbook, packages = install(clone, "editable", clone / ".venv")
    assert_set_up_for_presenting(clone / ".venv")  # Binder installs in this way too
    # As on Windows, file names are Unicode while the locale's encoding is not.
    legacy = {"LC_ALL": "C", "PYTHONUTF8": "1"}
    where = "import asp_book.files; print(ascii(str(asp_book.files.NOTEBOOKS)))"
    found = call(tmp_path, python, "-c", where, **legacy)
    assert found.decode().strip() == ascii(str(clone / "notebooks"))
    for hidden in packages.glob("*.pth"):  # Python skips those that macOS has marked hidden.
        hidden.unlink()
    call(tmp_path, asp_workbook, "copy", "course", **legacy)
    assert (tmp_path / "course" / CHAPTERS[0].name).exists()


def test_a_console_that_lacks_a_letter_gets_an_escape(tmp_path):
    command = [sys.executable, "-m", "asp_book.cli", "copy", tmp_path / "Łódź"]
    assert b"\\u0141\xf3d\\u017a" in call(ROOT, *command, PYTHONIOENCODING="cp1252")


def test_the_launcher_and_its_commands_escape_such_letters_too():
    script = """import pathlib, sys, run
run.PYTHON, run.prepare = pathlib.Path(sys.executable), lambda extra: print("\\u0141")
run.COMMANDS["book"] = ("", [["timeit", "-n1", "-r1", "print(chr(0x17a))"]])
sys.exit(run.main(["book"]))"""
    said = call(ROOT, sys.executable, "-c", script, PYTHONIOENCODING="cp1252")
    assert b"\\u0141" in said and b"\\u017a" in said


@pytest.fixture
def started(tmp_path, monkeypatch):
    """Runs `asp-workbook start`, and returns what JupyterLab would be given."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["asp-workbook"])
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", lambda: None)
    return lambda *words: main(["start", *words]) or sys.argv[1:]


@pytest.mark.parametrize(
    ("words", "folder", "passed"),
    [
        (["--port", "9000"], "asp-workbook", ["--port=9000"]),
        (["--port", "9000", "mine"], "mine", ["--port=9000"]),
        (["mine", "--port", "9000"], "mine", ["--port=9000"]),
        (["--port=9000", "2026"], "2026", ["--port=9000"]),
        (["--no-browser", "mine", "-y"], "mine", ["--no-browser", "-y"]),
        (["--browser", "my browser"], "asp-workbook", ["--browser=my browser"]),
        (["--ServerApp.port", "9", "--debug"], "asp-workbook", ["--ServerApp.port=9", "--debug"]),
        (["--debug", "--", "-odd"], "-odd", ["--debug"]),
    ],
)
def test_an_options_value_is_never_taken_for_the_folder(started, tmp_path, words, folder, passed):
    given = started(*words)
    assert [path.name for path in tmp_path.iterdir()] == [folder]
    assert given[0] == f"--ServerApp.root_dir={tmp_path / folder}"
    assert given[-len(passed) :] == passed


def test_an_option_replaces_our_default_under_either_name(started):
    assert not [word for word in started("--notebook-dir", ".") if "root_dir" in word]


def test_a_mistyped_option_makes_no_folder(started, tmp_path):
    with pytest.raises(SystemExit, match="no option --prot"):
        started("--prot", "9000")
    assert not list(tmp_path.iterdir())


def test_slider_callbacks_stay_on_the_kernels_own_thread():
    path = next((ROOT / "asp_tutor/jupyter_settings/labconfig").rglob("*.json"))
    plugin, name = "@jupyterlab/apputils-extension:kernels-settings", "commsOverSubshells"
    assert json.loads(path.read_bytes())[plugin][name] == "disabled"
    schema = Path(get_app_dir(), "schemas", f"{plugin.replace(':', '/')}.json")
    choices = json.loads(schema.read_bytes())["properties"][name]["oneOf"]
    assert "disabled" in [choice["const"] for choice in choices]


def test_a_path_too_long_for_windows_is_named_before_anything_is_made(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "paths_are_limited", lambda: True)
    monkeypatch.setattr(run, "ROOT", Path("w" * 97))
    monkeypatch.setattr(run, "ENVIRONMENT", run.ROOT / ".venv")
    run.require_short_path()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "ROOT", Path("w" * 98))
    monkeypatch.setattr(run, "ENVIRONMENT", run.ROOT / ".venv")
    monkeypatch.setattr(run, "has_pip", lambda: False)
    with pytest.raises(SystemExit, match=r"(?s)too long for Windows.*97 characters, and has 98"):
        run.prepare("")
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(run, "paths_are_limited", lambda: False)
    run.require_short_path()


def test_a_failed_install_is_retried_and_a_finished_one_is_not(tmp_path, monkeypatch):
    installs, statuses = [], [1, 0, 0]
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "has_pip", lambda: True)
    monkeypatch.setattr(run, "paths_are_limited", lambda: False)
    monkeypatch.setattr(
        run.subprocess, "call", lambda command, **_: installs.append(command[-1]) or statuses.pop(0)
    )
    with pytest.raises(SystemExit, match="install failed"):
        run.prepare("")
    for extra in ("", "", "test", "test", ""):
        run.prepare(extra)
    assert installs == [".", ".", ".[test]"]

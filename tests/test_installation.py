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
from book import CHAPTERS, ROOT
from hatchling.builders.wheel import WheelBuilder

import run
from asp_lib.cli import main


def test_binder_gets_the_same_packages_as_pip():
    text = (ROOT / "environment.yml").read_text()
    assert (ROOT / "binder/environment.yml").read_text() == text
    *conda, from_pip = yaml.safe_load(text)["dependencies"]
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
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


def test_copy_into_a_file_is_refused_plainly(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match=r"asp-workbook: .*notes"):
        main(["copy", str(tmp_path / "notes")])


def test_the_wheel_installs_and_runs_a_chapter_outside_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    home = tmp_path / "environment"
    venv.create(home, symlinks=os.name != "nt")
    places = sysconfig.get_paths("venv", {"base": str(home), "platbase": str(home)})
    python = shutil.which("python", path=places["scripts"])

    def call(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    call(
        sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", wheel
    )
    # Borrow the dependencies, so that the test needs no network.
    Path(places["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    assert home.name in call(python, "-c", "import asp_lib; print(asp_lib.__file__)")
    call(shutil.which("asp-workbook", path=places["scripts"]), "copy", "course")
    assert sorted(p.name for p in (tmp_path / "course").glob("*.ipynb")) == [
        c.name for c in CHAPTERS
    ]
    assert (home / "etc/jupyter/jupyter_server_config.d/asp_workbook.json").exists()
    call(python, "-m", "pytest", "--nbval", "--nbval-current-env", "course/01_kinetics.ipynb")


def test_a_failed_install_is_retried_and_a_finished_one_is_not(tmp_path, monkeypatch):
    installs, statuses = [], [1, 0, 0]
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "has_pip", lambda: True)
    monkeypatch.setattr(
        run.subprocess, "call", lambda command, **_: installs.append(command[-1]) or statuses.pop(0)
    )
    with pytest.raises(SystemExit, match="install failed"):
        run.prepare("")
    for extra in ("", "", "test", "test", ""):
        run.prepare(extra)
    assert installs == [".", ".", ".[test]"]

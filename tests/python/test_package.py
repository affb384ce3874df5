"""What an install gives: its version and its dependencies."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from processes import run_python

ROOT = Path(__file__).parents[2]
FILE = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = FILE["project"]


def test_the_version_is_the_metadatas_and_is_looked_up_at_first_use(tmp_path):
    (tmp_path / "dikin-9.8.7.dist-info").mkdir()
    (tmp_path / "dikin-9.8.7.dist-info" / "METADATA").write_text("Name: dikin\nVersion: 9.8.7\n")
    code = f"""
sys.path.insert(0, {str(tmp_path)!r})
import dikin
print("dikin._version" in sys.modules, dikin.__version__)
from dikin._cli import main
main(["--version"])
"""
    assert run_python(code).splitlines() == ["False 9.8.7", "dikin 9.8.7"]


def test_the_changelog_starts_with_this_version():
    headings = re.findall(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.M)
    assert headings[0] == PROJECT["version"]


def test_every_dependency_has_its_licence_listed():
    listed = (ROOT / "docs" / "licences.md").read_text(encoding="utf-8").lower()
    lists = [FILE["build-system"]["requires"], PROJECT["dependencies"], FILE["dependency-groups"]["test"]]
    names = {
        Requirement(line).name
        for lines in (*lists, *PROJECT["optional-dependencies"].values())
        for line in lines
    }
    assert {name for name in names if f"`{name}`" not in listed} == set()


def test_the_extra_metis_remains_and_installs_nothing():
    assert PROJECT["optional-dependencies"]["metis"] == []
    assert {Requirement(line).name for line in PROJECT["dependencies"]} == {"numpy", "scipy"}

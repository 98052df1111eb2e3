"""Every snippet in the docs runs, in the order of its page, and prints what the page shows."""

import doctest
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import command_page
import pytest
from oracle import PATIENCE, ROOT

import treedepth as td
from treedepth._native import kernels

PAGES = [ROOT / "README.md", ROOT / "results" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROGRAMS = "nauty-geng", "c++"
# A directive of the site, a diagram, usage lines, and two files that have a test of their own.
NO_CODE = "{eval-rst}", "text", "json"


def blocks(page):
    return re.findall(r"^```(.*)\n((?s:.*?))^```$", page.read_text(encoding="utf-8"), re.M)


def run_python(block, names):
    if "routingkit_cch" in block:
        pytest.importorskip("routingkit_cch")
    exec(block, names)


def run_session(block, names):
    session = doctest.DocTestParser().get_doctest(block, names, "page", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session, clear_globs=False)
    assert outcome.attempted and not outcome.failed
    names.update(session.globs)


def run_console(block, names):
    commands = re.findall(r"\$ (.*)\n((?:[^$].*\n|\n)*)", block)
    assert commands
    for command, shown in commands:
        printed = shell(command)[1]
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def run_script(block, names):
    """What takes many minutes is only checked to exist. `.ci/run` installs and builds the site."""
    if "pip install" in block:
        extras = (ROOT / "pyproject.toml").read_text()
        assert all(f"\n{extra} = [" in extras for extra in re.findall(r"\.\[(\w+)\]", block))
    elif block.startswith("python benchmarks/"):
        for script, words in re.findall(r"python (\S+)(.*)", block.replace("\\\n", "")):
            usage = subprocess.check_output([sys.executable, ROOT / script, "--help"], text=True)
            assert set(re.findall(r"--[\w-]+", words)) <= set(re.findall(r"--[\w-]+", usage))
    else:
        block = block.replace("8786", str(free_port()))
        loopback = next(name for _, name in socket.if_nameindex() if name.startswith("lo"))
        slurm = 'srun() { "$@"; }; SLURM_JOB_ID=1; cp examples/petersen.gr graph.gr\n'
        status, printed = shell(slurm + block.replace("ib0", loopback))
        assert status == 0, printed


def free_port():
    """Ports from 32768 on will not do: the system may hand one out before the script binds it."""
    first = 20_000 + os.getpid() % 10_000  # two runs of the tests start apart
    for port in range(first, 32_768):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    pytest.fail("no port is free")


def shell(script):
    """Return the status and the output. What the script leaves in the background is ended."""
    for program in PROGRAMS:
        if program in script and not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    with open("printed.log", "w") as log:
        streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
        process = subprocess.Popen(["bash", "-ec", script], start_new_session=True, **streams)
    try:
        return process.wait(PATIENCE), Path("printed.log").read_text()
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


RUNNERS = {"python": run_python, "pycon": run_session, "console": run_console, "sh": run_script}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_snippets(page, tmp_path, monkeypatch, request):
    for folder in "examples", "checker", "results":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {}
    for language, block in blocks(page):
        if language not in NO_CODE:
            RUNNERS[language](block, names)
    if page.name == "tutorial.md":
        shown = re.findall(r"\]\(images/(.*)\)", page.read_text(encoding="utf-8"))
        assert sorted(shown) == sorted(picture.name for picture in tmp_path.glob("*.png"))
        for name in shown if request.config.getoption("--redraw") else []:
            shutil.copy(name, ROOT / "docs/images")


@pytest.mark.parametrize("page", PAGES[:2], ids=["README", "results"])
def test_the_links_outside_the_site(page):
    links = re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)", page.read_text(encoding="utf-8"))
    assert links
    for target, anchor in links:
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_command_reference_is_the_parsers():
    assert command_page.PAGE.read_text("utf-8") == command_page.page(), "run command_page.py"


def test_the_files_that_the_formats_show(tmp_path):
    shown = dict(blocks(ROOT / "docs/formats.md"))
    (tmp_path / "result.json").write_text(shown["json"])
    assert td.verify_lower_bound([(1, 2), (2, 3)], tmp_path / "result.json") == 2
    path = "p tdp 4 3\n1 2\n2 3\n3 4\n"
    kernels.Checker(1, 1 << 28, 1e6).check(path, shown["text"])
    with pytest.raises(ValueError):
        kernels.Checker(1, 1 << 28, 1e6).check(path, shown["text"].replace("3 0 3", "0 2 2"))

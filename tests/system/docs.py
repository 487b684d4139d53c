#!/usr/bin/env python3
"""Runs the commands that README.md and docs/ show, and checks their links.

    tests/system/docs.py [PAGE...]

A page's ```sh blocks run in order, in a fresh folder laid out like the checkout, with the ipmgpu of shrunk/, which
shrinks fits and forecasts. DATA names the reference data. Then readers/check.mjs reads the results.

A block is left out when the line above it is <!-- not run in CI: REASON -->, and then only its commands and options
are looked up in ipmgpu's help.
"""

import functools
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
EXECUTABLE = os.environ.setdefault("IPMGPU_EXECUTABLE", str(ROOT / "src/IpmGpu.Cli/bin/Release/net10.0/ipmgpu"))
BLOCK = re.compile(
    r"^(?: *<!-- not run in CI: ([^\n]+) -->\n+)? *```(?:sh|bash)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
CHECK_FILES = f"node {shlex.quote(str(HERE / 'readers/check.mjs'))} ."
ENVIRONMENT = os.environ | {
    "PATH": f"{HERE / 'shrunk'}{os.pathsep}{os.environ['PATH']}",
    "DATA": str(Path(os.environ.get("IPMGPU_REFERENCE", ROOT.parent / "shared")).resolve() / "data"),
}


def lay_out(folder):
    """A checkout that is built already: clone.sh tests the building."""
    shutil.copytree(ROOT / "scenarios", folder / "scenarios")
    (folder / "artifacts").mkdir()
    (folder / "artifacts/ipmgpu").symlink_to(HERE / "shrunk")
    script = re.sub(r"^build$", "", (ROOT / "run-scenarios.sh").read_text(), flags=re.MULTILINE)
    (folder / "run-scenarios.sh").write_text(script)
    (folder / "run-scenarios.sh").chmod(0o755)


def failed_commands(blocks):
    with tempfile.TemporaryDirectory() as folder:
        lay_out(Path(folder))
        script = "\n".join([*blocks, f"cd {shlex.quote(folder)}", CHECK_FILES])
        run = subprocess.run(
            ["bash", "-euxo", "pipefail", "-c", script], cwd=folder, env=ENVIRONMENT, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, timeout=600)
    return (run.stderr.splitlines()[-20:] or ["failed"]) if run.returncode else []


@functools.cache
def options_of(verb):
    run = subprocess.run([EXECUTABLE, verb, "--help"], capture_output=True, text=True)
    return set(re.findall(r"--[\w-]+", run.stdout)) if f"Usage: ipmgpu {verb} " in run.stdout else set()


def unknown_options(block):
    for verb, rest in re.findall(r"(?:^|[\s/])ipmgpu ([a-z]+)([^#|\n]*)", block.replace("\\\n", " ")):
        for option in {"--help", *re.findall(r"--[\w-]+", rest)} - options_of(verb):
            yield f"'ipmgpu {verb} {option}' is not understood"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"the link to {path}#{anchor} leads nowhere"


def check(page):
    started = time.monotonic()
    blocks = BLOCK.findall(page.read_text())
    to_run = [block for reason, block in blocks if not reason]
    problems = [problem for reason, block in blocks if reason for problem in unknown_options(block)]
    problems += [*broken_links(page), *(failed_commands(to_run) if to_run else [])]
    heading = f"{page.name}: {len(to_run)} of {len(blocks)} blocks run ({time.monotonic() - started:.0f} s)"
    print("\n    ".join([f"{'not ok' if problems else 'ok'} {heading}", *problems]), flush=True)
    return not problems


pages = [Path(name) for name in sys.argv[1:]] or [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
with ThreadPoolExecutor(2) as pool:
    sys.exit(0 if all(list(pool.map(check, pages))) else 1)

"""Runs what the manual shows.

In each page, a block fenced with a name, as `csv NAME`, becomes that file. In a `console` block, each
`$` line is run, and each line under it must appear in its output, with … standing for any text.
A `pycon` block is a doctest.
"""

import contextlib
import doctest
import os
import re
import subprocess

import matplotlib
from support import BINARY, ROOT, Scratch

import surefoot

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def squeezed(text):
    return re.sub(r" +", " ", text.strip())


class Docs(Scratch):
    def test_commands_print_what_the_pages_show(self):
        environment = {**os.environ, "PATH": f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}"}
        commands = 0
        for page in PAGES:
            for kind, name, body in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(), re.M | re.S):
                if name:
                    self.write(name, body)
                for step in re.split(r"^\$ ", body, flags=re.M)[1:] if kind == "console" else []:
                    command, *expected = step.splitlines()
                    folder = ROOT if command.startswith("cargo") else self.folder
                    done = subprocess.run(
                        command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
                    )
                    self.assertEqual(done.returncode, 0, f"{page.name}: {command}\n{done.stderr}")
                    for line in filter(str.strip, expected):
                        pattern = ".*".join(map(re.escape, squeezed(line).split("…")))
                        self.assertRegex(
                            squeezed(done.stdout + done.stderr), pattern, f"{page.name}: {command}"
                        )
                    commands += 1
        self.assertGreater(commands, 10)

    def test_python_prints_what_the_pages_show(self):
        matplotlib.use("agg")
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        for name, text in [
            ("__init__.py", surefoot.__doc__),
            *((page.name, page.read_text()) for page in PAGES),
        ]:
            for file, body in re.findall(r"^```xml (\S+)\n(.*?)^```", text, re.M | re.S):
                self.write(file, body)
            examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, name, name, 0)
            with contextlib.chdir(self.folder):
                self.assertEqual(runner.run(examples).failed, 0, name)
        self.assertGreater(runner.tries, 30)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_every_flag_is_documented(self):
        manual = (ROOT / "docs" / "command-line.md").read_text()
        for command in ["route", "median", "solve", "sdp", "inspect", "generate", "reproduce"]:
            for flag in set(re.findall(r"--[a-z-]+", self.run_line(f"{command} --help").stdout)):
                self.assertIn(flag, manual)

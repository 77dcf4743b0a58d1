"""The rules of docs/architecture.md that the compiler does not check."""

import graphlib
import re
import subprocess
import unittest

from support import ROOT

LAYERS = [
    "error",
    "names",
    "math",
    "model",
    "oracle",
    "solve",
    "analysis",
    "question",
    "formats",
    "job",
    "internal",
]
SOURCES = {
    path: path.read_text()
    for path in (ROOT / "src").rglob("*.rs")
    if "bin" not in path.parts[len(ROOT.parts) :]
}


def code(text):
    return re.sub(r"//.*", "", text)


class Layers(unittest.TestCase):
    def test_imports_run_one_way(self):
        for path, text in SOURCES.items():
            own = path.relative_to(ROOT / "src").parts[0].removesuffix(".rs")
            for used in re.findall(r"crate::([a-z]+)::", code(text)) if own != "lib" else []:
                self.assertLessEqual(LAYERS.index(used), LAYERS.index(own), f"{path.name} uses {used}")

    def test_the_formats_have_no_circle(self):
        folder = ROOT / "src" / "formats"
        own = {path.stem: code(text) for path, text in SOURCES.items() if path.parent == folder}
        files = {name: re.sub(r"crate::model::.*", "", text) for name, text in own.items()}
        uses = {
            name: {other for other in files if other != name and re.search(rf"(?<![\w.]){other}::", text)}
            for name, text in files.items()
        }
        self.assertIn("document", uses["graphml"])
        graphlib.TopologicalSorter(uses).prepare()

    def test_no_flag_is_named_below_the_front_ends(self):
        for path, text in SOURCES.items():
            self.assertNotRegex(text, r"[ (`\"]--[a-z]", path.name)

    def test_a_library_compiles_only_what_it_asks_for(self):
        def crates(features):
            command = ["cargo", "tree", "--edges", "normal", "--prefix", "none", "--no-default-features"]
            tree = subprocess.check_output([*command, "--features", features], cwd=ROOT, text=True)
            return {line.split()[0] for line in tree.splitlines()}

        self.assertFalse(crates("") & {"calamine", "clap", "microlp", "serde_json", "quick-xml", "flate2"})
        self.assertFalse(crates("text") & {"calamine", "clap", "microlp", "zip"})
        self.assertEqual(crates("full") & {"calamine", "clap", "microlp"}, {"calamine", "microlp"})

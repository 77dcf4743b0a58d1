"""How ./dev takes a prebuilt tool, from archives made here."""

import hashlib
import os
import subprocess
import tarfile

from support import ROOT, Scratch


class Prebuilt(Scratch):
    def install(self, version="1.2.3", checksum=None):
        """What is said, with compiling replaced by a word."""
        self.write("tool", f"#!/bin/sh\necho tool {version}\n")
        archive = self.folder / "tool.tar.gz"
        with tarfile.open(archive, "w:gz") as packed:
            packed.add(self.folder / "tool", "some-folder/tool")
        checksum = checksum or hashlib.sha256(archive.read_bytes()).hexdigest()
        (self.folder / "scripts").mkdir()
        platform = f"{os.uname().sysname} {os.uname().machine}"
        self.write("scripts/prebuilt.txt", f"tool 1.2.3 {platform} {checksum} {archive.as_uri()}\n")
        script = """
            set -euo pipefail; source "$0"
            micromamba() { false; }; cargo() { echo compiled; }
            need_tool tool tool 1.2.3 0; ls "$CACHE/tools/bin"
        """
        command = ["bash", "-c", script, ROOT / "scripts" / "tools.sh"]
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder)}
        return subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, check=True
        )

    def test_an_archive_with_its_checksum_spares_compiling(self):
        self.assertEqual(self.install().stdout.split(), ["tool"])

    def test_another_archive_is_never_unpacked(self):
        done = self.install(checksum="0" * 64)
        self.assertEqual(done.stdout.split(), ["compiled"])
        self.assertIn("does not have its checksum", done.stderr)

    def test_a_build_that_does_not_run_as_that_version_is_replaced(self):
        self.assertIn("compiled", self.install(version="9").stdout)

"""Files as their owners keep them: one small input of each kind, and what the command line says it read."""

import base64
import json
import subprocess
import zipfile
from pathlib import Path

from support import BINARY, Scratch

CASES = [
    json.loads(line)
    for name in ["messy.jsonl", "sites.jsonl"]
    for line in Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
]
GMNS = {
    "config.csv": "dataset_name,short_length,long_length,speed,crs\ntown,ft,mile,mph,EPSG:4326\n",
    "node.csv": "node_id,x_coord,y_coord\n1,0,0\n2,1,0\n3,2,0\n",
    "link.csv": "link_id,from_node_id,to_node_id,directed,geometry_id,length,free_speed,allowed_uses\n"
    "a,1,2,true,g,90,60,motor\nb,3,2,false,,,30,all\nc,1,3,true,,1,60,walk\n",
    "use_group.csv": 'use_group,uses\nmotor,"auto, truck"\n',
    "geometry.csv": 'geometry_id,geometry\ng,"LINESTRING (1 0, 0.5 0.25, 0 0)"\n',
    "demand.csv": "o_zone_id,d_zone_id,volume\n1,3,100\n",
}
MILES_IN_A_DEGREE = 69.0934187


def lookup(answer, path):
    for key in path.split("."):
        answer = answer[int(key) if isinstance(answer, list) else key]
    return answer


class Reading(Scratch):
    def test_each_kind_gives_its_value_or_names_its_cause(self):
        for case in CASES:
            with self.subTest(case["name"]):
                for name, content in case["files"].items():
                    is_text = isinstance(content, str)
                    stored = content.encode() if is_text else base64.b64decode(content["base64"])
                    (self.folder / name).write_bytes(stored)
                command = [BINARY, *case["args"], "--json"]
                done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
                answer = json.loads(done.stdout or "{}")
                self.assertTrue({"value", "says", "fields"} & case.keys())
                if "exit" in case:
                    self.assertEqual(done.returncode, case["exit"])
                if "says" in case:
                    self.assertRegex(" ".join([done.stderr, *answer.get("warnings", [])]), case["says"])
                if "value" in case:
                    self.assertAlmostEqual(answer["objective"] / case["value"], 1, places=7)
                for path, expected in case.get("fields", {}).items():
                    self.assertEqual(lookup(answer, path), expected)

    def test_a_run_says_what_it_read(self):
        self.write("e.csv", "Start,End,time_mean_min,time_sd_sec,lanes\na,b,10,60,2\n")
        line = "route e.csv --from a --to b"
        self.assertEqual(
            self.run_line(line).stderr,
            "read e.csv as network: a row for each arc (1 row); from = Start, to = End, "
            "mean = time_mean_min in min, sd = time_sd_sec in s; ignored lanes\n",
        )
        [read] = self.answer(line)["reading"]
        columns = {"from": "Start", "to": "End", "mean": "time_mean_min", "sd": "time_sd_sec"}
        expected = {"name": "e.csv", "role": "network", "columns": columns, "ignored": ["lanes"]}
        self.assertLessEqual(expected.items(), read.items())
        self.assertEqual(self.answer("inspect e.csv")["reading"], [read])

    def test_inspect_shows_files_that_make_no_problem(self):
        self.write("days.csv", "tmc,date,seconds,note\np,2025-01-06,5,\n")
        done = self.run_line("inspect days.csv", status=2)
        self.assertRegex(done.stdout, r"Role +Observations(.|\n)*Column for value +seconds, in s")
        self.assertIn("no file holds a network", done.stderr)

    def test_gmns_reads_from_a_folder_and_from_a_zip(self):
        (self.folder / "town").mkdir()
        with zipfile.ZipFile(self.folder / "town.zip", "w") as archive:
            for name, text in GMNS.items():
                self.write(f"town/{name}", text)
                archive.writestr(f"town/{name}", text)
        flags = "--from 0.1,0 --to 3 --omega 0 --column speed=free_speed --where allowed_uses=auto"
        for source in ["town", "town.zip"]:
            answer = self.answer(f"route {source} {flags} --geojson route.json")
            self.assertAlmostEqual(answer["objective"], 90 + 2 * MILES_IN_A_DEGREE, places=4)
            line = json.loads((self.folder / "route.json").read_text())["features"][0]["geometry"]
            self.assertEqual(line["coordinates"], [[0, 0], [0.5, 0.25], [1, 0]])

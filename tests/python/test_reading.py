"""Files as their owners keep them: one small input of each kind, and what the command line says it read."""

import base64
import json
import math
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from support import BINARY, Scratch

CASES = [
    json.loads(line)
    for name in ["messy.jsonl", "sites.jsonl", "shapes.jsonl", "sound.jsonl", "wild.jsonl", "models.jsonl"]
    for line in Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
]
READING_FLAGS = [
    "--plan",
    "--column",
    "--where",
    "--days",
    "--hours",
    "--missing",
    "--sheet",
    "--decimal",
    "--time-zone",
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


class Cases(Scratch):
    def each(self, check):
        for number, case in enumerate(CASES):
            with self.subTest(case["name"]):
                self.place = self.folder / str(number)
                for name, content in case["files"].items():
                    is_text = isinstance(content, str)
                    (self.place / name).parent.mkdir(exist_ok=True, parents=True)
                    (self.place / name).write_bytes(
                        content.encode() if is_text else base64.b64decode(content["base64"])
                    )
                check(case)

    def call(self, args):
        """The exit status, the answer, and all that was refused or doubted."""
        done = subprocess.run([BINARY, *args, "--json"], cwd=self.place, capture_output=True, text=True)
        answer = json.loads(done.stdout or "{}")
        return done.returncode, answer, " ".join([done.stderr, *answer.get("warnings", [])]).strip()

    def options(self, args):
        choices = self.call([*args, "--inspect"])[1]["choices"]
        return [option["args"] for choice in choices for option in choice["options"] if option["args"]]

    def is_right(self, case, args):
        objective = self.call(args)[1].get("objective")
        return objective is not None and math.isclose(
            objective, case["value"], rel_tol=case.get("within", 1e-6), abs_tol=1e-9
        )

    def right_args(self, case):
        """The arguments after at most three picks, or `None` if no picks give the case's value."""
        if not case.get("or_choice"):
            return case["args"]
        candidates = [case["args"]]
        for _ in range(4):
            if right := next((args for args in candidates if self.is_right(case, args)), None):
                return right
            candidates = [[*args, *option] for args in candidates for option in self.options(args)]
        return None

    def test_each_kind_gives_its_value_or_names_its_cause(self):
        def check(case):
            status, answer, said = self.call(case["args"])
            self.assertTrue({"value", "says", "fields"} & case.keys())
            if "exit" in case:
                self.assertEqual(status, case["exit"])
            if "says" in case:
                self.assertRegex(said, re.compile(case["says"], re.IGNORECASE))
            if case.get("quiet"):
                self.assertEqual((said, answer["choices"]), ("", []))
            for path, expected in case.get("fields", {}).items():
                self.assertEqual(lookup(answer, path), expected)
            if "value" in case and not self.is_right(case, case["args"]):
                self.assertTrue(said, "another value, and no warning")
                is_said = "or_says" in case and re.search(case["or_says"], said, re.IGNORECASE)
                self.assertTrue(is_said or (case.get("or_choice") and self.right_args(case)))

        self.each(check)

    def test_every_option_on_offer_leads_to_data(self):
        def works(args, picks):
            if self.call([*args, "--inspect"])[0] == 0:
                return True
            return picks > 0 and any(works([*args, *option], picks - 1) for option in self.options(args))

        def check(case):
            for option in self.options(case["args"]):
                self.assertTrue(works([*case["args"], *option], 1), option)

        self.each(check)

    def test_a_recipe_repeats_the_reading_of_files_with_other_names(self):
        def check(case):
            args = self.right_args(case)
            status, first, _ = self.call([*args, "--save-recipe", "../recipe.json"])
            if status != 0:
                return
            later = []
            words = iter(args)
            for word in words:
                if word in READING_FLAGS:
                    next(words)
                elif word in case["files"]:
                    later.append(f"next-{word}")
                    shutil.copy(self.place / word, self.place / later[-1])
                else:
                    later.append(word)
            _, second, said = self.call([*later, "--recipe", "../recipe.json"])
            for key in first:
                if key in ("objective", "problem") or key.endswith("_count"):
                    self.assertEqual(second.get(key), first[key], said)
            self.assertNotIn("recipe", said)

        self.each(check)


class Reading(Scratch):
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

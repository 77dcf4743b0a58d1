"""The command line's back-test of many trips."""

import csv

from support import Scratch


class Evidence(Scratch):
    def test_a_table_of_trips_agrees_with_each_trip_alone(self):
        self.run_line("generate city -o city.json")
        self.write("trips.csv", "from,to\nA6,P5\nA1,nowhere\nC9,N2\n")
        found = self.answer("route city.json --trips trips.csv --evidence --rolling 2 --csv out.csv")
        self.assertEqual((found["evidence"]["trips"], found["evidence"]["days"]), (2, 125))
        self.assertIn("1 of 3 trips could not be tested", found["warnings"][-1])
        for test in found["trips"][0]["models"][1:]:
            alone = self.answer(f"route city.json --model {test['model']} --rolling 2")
            scored = alone["back_test"]["solutions"][0]
            self.assertAlmostEqual(test["allowance"], alone["objective"])
            self.assertAlmostEqual(test["held"], scored["on_time_rate"])
            self.assertAlmostEqual(test["unseen"], scored["percentile_95"])
        with open(self.folder / "out.csv", encoding="utf-8") as table:
            self.assertEqual(
                [row["to"] for row in csv.DictReader(table)], ["P5"] * 4 + ["nowhere"] + ["N2"] * 4
            )

"""The strong relaxation's lines, against SCS on the same model."""

import sys

from support import ROOT, Scratch

sys.path.append(str(ROOT / "bench"))
from peers import strong_relaxation  # noqa: E402


class StrongSdp(Scratch):
    def test_no_line_is_above_the_relaxation_and_the_best_meets_it(self):
        for size, seed, omega in [(4, 1, 6), (5, 2, 3), (5, 3, 5)]:
            with self.subTest(size=size, seed=seed):
                self.run_line(f"generate grid --size {size} --seed {seed} --output grid.json")
                self.run_line(f"generate grid --size {size} --seed {seed} --tables .")
                answer = self.answer(f"sdp grid.json --method strong --omega {omega}")
                self.assertGreater(len(answer["arcs"]), 4 * size)
                ratios = []
                for line in answer["lines"][1:]:
                    problem = strong_relaxation(self.folder, answer["arcs"], line["weight"])
                    ratios.append(line["least"] / problem.solve(solver="SCS", eps=1e-6))
                self.assertTrue(0.998 < max(ratios) < 1.0002, ratios)

    def test_a_run_that_is_cut_short_has_a_bound(self):
        self.run_line("generate grid --size 8 --output grid.json")
        optimum = self.answer("route grid.json --omega 3")["objective"]
        answer = self.answer("sdp grid.json --method strong --omega 3 --iterations 30")
        self.assertEqual((answer["status"], answer["iterations"]), ("iteration_limit", 30))
        self.assertTrue(answer["nominal_value"] < answer["lower_bound"] < optimum)

    def test_a_run_without_time_for_its_matrix_has_the_bound_of_the_means(self):
        self.run_line("generate grid --size 30 --output grid.json")
        answer = self.answer("sdp grid.json --method strong --omega 10 --time-limit 0.5")
        self.assertEqual(answer["status"], "time_limit")
        self.assertAlmostEqual(answer["lower_bound"], answer["nominal_value"], places=6)

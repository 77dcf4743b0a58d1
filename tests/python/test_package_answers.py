"""The Python package's answers against the command line's, and what can be done with them."""

import contextlib
import io
import pickle
import re
import signal
import subprocess
import sys
import textwrap
import threading

import matplotlib.pyplot as plt
import pandas as pd
from support import Package

import surefoot
from surefoot import _keywords

plt.switch_backend("agg")


def comparable(value):
    """Without times, the tables' names, and the flags or keywords by which each front end names a remedy."""
    if isinstance(value, dict):
        return {
            str(key): comparable(own)
            for key, own in value.items()
            if key != "reading" and "seconds" not in str(key)
        }
    if isinstance(value, list):
        return [comparable(own) for own in value]
    text = re.sub(r" \((-k|--[a-z-]+|[a-z_]+=)[^)]*\)", "", "" if value is None else str(value))
    return re.sub(r"under 1 ms|[\d.]+ m?s\b", "", text)


class SameAnswers(Package):
    maxDiff = None

    def tables(self, example):
        self.run_line(f"generate {example} --tables .")
        return {path.stem: pd.read_csv(path) for path in self.folder.glob("*.csv")}

    def assert_same(self, result, line):
        self.assertEqual(comparable(result.to_dict()), comparable(self.answer(line)))
        if "--trips" not in line:
            self.assertEqual(comparable(result.report()), comparable(self.run_line(line).stdout.rstrip()))

    def test_a_route_with_every_analysis(self):
        tables = self.tables("city")
        with self.doubting():
            answer = surefoot.route(
                tables["arcs"],
                "A1",
                "K9",
                samples=tables["samples"],
                nodes=tables["nodes"],
                confidence=0.9,
                trade_off=2,
                deadline=30,
                explain=True,
                distribution=True,
                rolling=3,
                score=["A1", ..., "B7", ..., "K9"],
            )
        flags = "--confidence 0.9 --trade-off 2 --deadline 30 --explain --distribution --rolling 3"
        flags += " --score A1,..,B7,..,K9"
        self.assert_same(
            answer, f"route arcs.csv --samples samples.csv --nodes nodes.csv --from A1 --to K9 {flags}"
        )

    def test_centres_for_a_range_of_k(self):
        self.run_line("generate shops --output shops.json")
        with self.doubting():
            answer = surefoot.median(self.folder / "shops.json", range(2, 6), explain=True, back_test=True)
        self.assert_same(answer, "median shops.json -k 2..5 --explain --back-test")
        self.assertIn("Capacities hold only for the mean", answer.warnings[-1])
        self.assertIn("The allowance held", answer.back_test.verdict)

    def test_a_goal_with_a_plan_of_ones_own(self):
        self.run_line("generate stations --output stations.json")
        self.write("today.csv", "client,centre\nA1,Station F3\nK9,Station K8\n")
        line = "median stations.json --goal on-time --reach 9 --assignment today.csv --back-test"
        today = {"A1": "Station F3", "K9": "Station K8"}
        for plan in [today, pd.Series(today), list(today.items()), self.folder / "today.csv"]:
            with self.doubting():
                answer = surefoot.median(
                    self.folder / "stations.json", goal="on-time", reach=9, assignment=plan, back_test=True
                )
            self.assert_same(answer, line)
        self.assertEqual(list(answer.plans.to_frame()["label"]), ["own", "one-more", "best"])
        self.assertEqual(len(answer.service.to_frame()), 176)
        for result in [answer.plans, answer.service, answer.back_test, answer]:
            self.assertTrue(result.plot().has_data())
        plt.close("all")

    def test_a_plan_keeps_the_ids_that_went_in(self):
        points = pd.DataFrame({"id": [1, 2, 3], "x": [0, 1, 9], "y": [0, 0, 0]})
        answer = surefoot.median(points, 1, omega=0, goal="cover", reach=2, assignment={1: 3, 2: 3, 3: 3})
        self.assertEqual((answer.objective, answer.own.objective, answer.own.centres), (1, 2, [3]))
        self.assertEqual([client.client for client in answer.service.clients], [1, 2, 3])

    def test_the_capacity_curve(self):
        self.run_line("generate shops --output shops.json")
        answer = surefoot.median(self.folder / "shops.json", capacity_confidence=0.95, capacity_curve=True)
        self.assert_same(answer, "median shops.json --capacity-confidence 0.95 --capacity-curve")
        self.assertEqual(len(answer.capacity_curve.plot().lines[0].get_xdata()), 6)
        plt.close("all")

    def test_verbose_gives_the_log(self):
        with contextlib.redirect_stderr(io.StringIO()) as log:
            surefoot.route(surefoot.example("grid", 8), omega=3, verbose=True)
        self.assertRegex(log.getvalue(), r"(?s)Nodes +Incumbent +Bound +Gap.*Result: proven optimal")

    def test_edits_the_comparison_and_the_sdp(self):
        self.run_line("generate three-paths --output paths.json")
        with self.doubting():
            answer = surefoot.route(
                surefoot.example("three-paths"),
                close=["ad"],
                set_mean={"ab": 1},
                set_sd={"ce": 4},
                compare=True,
            )
        self.assert_same(answer, "route paths.json --close ad --set-mean ab=1 --set-sd ce=4 --compare")
        self.run_line("generate grid --size 4 --output grid.json")
        self.assert_same(
            surefoot.sdp(surefoot.example("grid", 4), method="strong", omega=3),
            "sdp grid.json --method strong --omega 3",
        )

    def test_many_trips_and_their_evidence(self):
        self.run_line("generate city --output city.json")
        self.write("trips.csv", "from,to\nA1,K9\nB2,nowhere\nC7,H1\n")
        city = surefoot.example("city")
        with self.assertWarnsRegex(surefoot.SurefootWarning, "1 of 3 trips"):
            trips = surefoot.route(city, trips=[("A1", "K9"), ("B2", "nowhere"), ("C7", "H1")])
        self.assert_same(trips, "route city.json --trips trips.csv")
        self.assertEqual(trips.to_frame()["status"].tolist(), ["optimal", "error", "optimal"])
        self.assertEqual(trips.trips[2].to_frame()["arc"].tolist(), trips.trips[2].arcs)
        trips.trips[2].save(self.folder / "last.json")
        self.assertEqual(self.answer("route last.json")["nodes"], trips.trips[2].nodes)
        self.assert_same(surefoot.route(city, evidence=20, seed=4), "route city.json --evidence 20 --seed 4")

    def test_a_saved_file_asks_the_same_question(self):
        answer = surefoot.median({"x": [0, 300, 2000, 2600], "y": [0, 400, 0, 800]}, 2, cv=0.2, open=[1])
        answer.save(self.folder / "saved.json")
        self.assert_same(answer, "median saved.json")

    def test_every_flag_is_a_keyword(self):
        for command, keywords in [
            ("route", _keywords.Route),
            ("median", _keywords.Median),
            ("sdp", _keywords.Sdp),
        ]:
            flags = set(
                re.findall(r"^ +(?:-\w, )?--([a-z-]+)", self.run_line(f"{command} --help").stdout, re.M)
            )
            own = {keyword.replace("_", "-") for keyword in keywords.__optional_keys__}
            # It decides the type of the result, so it is a parameter.
            own |= {"reach"} if command == "route" else set()
            flags -= {"from", "to", "trips", "evidence", "inspect", "json", "help"}
            self.assertEqual(flags, own - {"progress", "pick"})


class Results(Package):
    def test_each_result_makes_a_frame_a_card_and_a_plot(self):
        hours = pd.date_range("2025-03-03", periods=24 * 9, freq="h")
        timed = pd.DataFrame(
            {"from": "$a", "to": "$b", "when": hours, "minutes": 5 + hours.hour + hours.day % 4}
        )
        with self.doubting():
            route = surefoot.route(
                surefoot.example("city"), trade_off=True, explain=True, distribution=True, back_test=True
            )
            compared = surefoot.route(
                surefoot.example("three-paths"), compare=True, model="cvar", trade_off=True
            )
            hourly = surefoot.route(timed, "$a", "$b", by_hour=True)
            centres = surefoot.median(surefoot.example("shops"), range(3, 5))
            trips, tested = (
                surefoot.route(surefoot.example("city"), trips=[("A1", "K9"), ("C7", "H1")], evidence=tests)
                for tests in (False, True)
            )
        bound = surefoot.sdp(surefoot.example("grid", 3))
        chosen = surefoot.minimise(surefoot.Choose(1), [1, 2], sd=1)
        analyses = [
            route.trade_off,
            route.shares,
            route.lateness,
            route.distribution,
            route.back_test,
            compared.comparison,
            compared.trade_off,
        ]
        for result in [
            route,
            *analyses,
            hourly,
            hourly.by_hour,
            centres,
            centres.by_k,
            centres.catchments,
            trips,
            tested,
            tested.evidence,
            bound,
            chosen,
        ]:
            self.assertFalse(result.to_frame().empty)
            self.assertIn("<table>", result._repr_html_())
            axes = result.plot()
            axes.figure.canvas.draw()
            self.assertTrue(axes.has_data() and axes.get_title())
            plt.close(axes.figure)
        self.assertAlmostEqual(route.to_frame()["worst_case"].sum(), route.objective)
        self.assertEqual(pickle.loads(pickle.dumps(route)).to_dict(), route.to_dict())

    def test_no_solution_is_an_answer(self):
        with self.assertWarns(surefoot.SurefootWarning) as caught:
            answer = surefoot.route({"from": [1], "to": [2], "mean": [5]}, 2, 1, omega=0)
        self.assertEqual((answer.status, answer.objective, answer.arcs), ("infeasible", None, []))
        self.assertEqual(caught.filename, __file__)
        self.assertRaises(surefoot.NoSolutionError, answer.to_frame)

    def test_the_stubs_match_the_native_half(self):
        command = [
            sys.executable,
            "-m",
            "mypy.stubtest",
            "--mypy-config-file",
            "mypy.ini",
            "surefoot._native",
        ]
        self.write("mypy.ini", "[mypy]\nignore_missing_imports = True\n")
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout)

    def test_errors_name_keywords(self):
        roads = {"from": [1], "to": [2], "mean": [5]}
        with self.assertRaises(surefoot.MissingError) as caught:
            surefoot.route(roads, 1, 2)
        self.assertIn("cv=", str(caught.exception))
        self.assertNotIn("--", str(caught.exception))
        self.assertRaisesRegex(surefoot.MissingError, "source=", surefoot.route, roads, omega=0)
        self.assertRaisesRegex(TypeError, "'confidence'", surefoot.route, roads, 1, 2, confidance=0.9)
        for keywords in (
            {"omega": float("nan")},
            {"omega": 1, "confidence": 0.9},
            {"threads": 0},
            {"model": "best"},
            {"time_limit": -1},
        ):
            self.assertRaises(surefoot.InvalidQuestionError, surefoot.route, roads, 1, 2, cv=0.1, **keywords)

    def test_a_failed_analysis_keeps_the_answer(self):
        with self.assertRaises(surefoot.SurefootError) as caught:
            surefoot.route({"from": [1], "to": [2], "mean": [5]}, 1, 2, omega=0, back_test=True)
        self.assertEqual(caught.exception.answer.objective, 5)

    def test_data_that_outgrows_a_link_is_refused(self):
        with self.doubting():
            answer = surefoot.route(surefoot.example("city"))
        self.assertRaisesRegex(surefoot.TooLargeError, "save", answer.link)


class LongRuns(Package):
    ENDLESS = "surefoot.route(surefoot.example('grid', 60), omega=8, progress={})"

    def test_the_caller_runs_beside_the_search_and_can_stop_it(self):
        seen = []

        def watch(progress):
            seen.append((progress, threading.current_thread()))
            return sum(own.bound is not None for own, _ in seen) < 3

        answer = eval(self.ENDLESS.format("watch"), {"surefoot": surefoot, "watch": watch})
        self.assertEqual(answer.status, "stopped")
        self.assertTrue(seen[-1][0].bound <= answer.lower_bound < answer.objective <= seen[-1][0].best)
        self.assertIs(seen[-1][1], threading.current_thread())

    def test_ctrl_c_gives_the_best_answer_so_far(self):
        program = f"""
            import signal, surefoot
            signal.signal(signal.SIGINT, signal.default_int_handler)
            try:
                {self.ENDLESS.format(True)}
            except KeyboardInterrupt as interrupted:
                print(interrupted.answer.status, interrupted.answer.gap > 0)
        """
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen([sys.executable, "-c", textwrap.dedent(program)], **pipes) as child:
            shown = b""
            while b"bound" not in shown and child.poll() is None:
                shown += child.stderr.read1()
            child.send_signal(signal.SIGINT)
            self.assertEqual(child.communicate()[0].split(), [b"stopped", b"True"])

"""SCIP reads each exported model and reaches the same optimum, which checks the solvers too."""

from pyscipopt import Model
from support import Scratch


class LpExport(Scratch):
    def check(self, line):
        ours = self.answer(f"{line} --lp model.lp")
        model = Model()
        model.hideOutput()
        model.readProblem(str(self.folder / "model.lp"))
        model.optimize()
        self.assertEqual((ours["status"], model.getStatus()), ("optimal", "optimal"))
        self.assertAlmostEqual(model.getObjVal() / ours["objective"], 1, places=5, msg=line)

    def test_generated_instances(self):
        self.run_line("generate grid --size 4 -o grid.json")
        self.run_line("generate pairs --size 7 -o pairs.json")
        self.run_line("generate three-paths -o paths.json")
        for line in ["route grid.json --omega 3", "route grid.json --omega 0", "route paths.json --shrink"]:
            self.check(line)
        self.check("median pairs.json -k 3 --open 2")

    def test_assumed_correlations(self):
        self.run_line("generate grid --size 4 --tables grid")
        risk = "--cv 0.6 --correlation 0.1 --local-correlation 0.3"
        self.check(f"route grid/arcs.csv --from 1 --to 16 --undirected {risk}")
        self.write(
            "links.csv", "site,client,mean,sd,demand\ns,x,1,3,2\ns,y,,,\nt,x,4,0,2\nt,y,5,2,1\nu,y,6,0,1\n"
        )
        self.check("median links.csv -k 2 --correlation 0.4")

    def test_demand_fixed_costs_and_limits(self):
        self.write(
            "clients.csv",
            "id,x,y,demand,demand_sd\na,0,0,4,3\nb,5,1,2,1\nc,9,0,6,5\nd,4,7,3,0\ne,8,8,5,2\nf,1,5,1,4\n",
        )
        self.write("sites.csv", "id,x,y\np,1,1\nq,8,2\nr,5,7\ns,4,3\n")
        self.write(
            "terms.csv", "id,x,y,capacity,fixed_cost\np,1,1,9,12\nq,8,2,8,30\nr,5,7,10,5\ns,4,3,14,9\n"
        )
        self.write(
            "days.csv", "day,a,b,c,d,e,f\n1,9,1,2,3,8,1\n2,1,2,14,3,2,\n3,4,4,1,2,5,3\n4,2,1,7,4,5,0\n"
        )
        risks = ["--demand-correlation 0.3", "--cv 0.4 --correlation 0.2", "--demand days.csv --cv 0.2"]
        risks += [f"--demand days.csv --model {model} --confidence 0.6" for model in ["quantile", "cvar"]]
        limits = ["sites.csv -k 2 --max-cost 6.5", "sites.csv -k 2 --capacity 11 --exclude s", "terms.csv"]
        for risk in risks:
            for limit in [*limits, "terms.csv -k 3 --open q"]:
                self.check(f"median clients.csv --sites {limit} {risk}")
            self.check(f"median clients.csv -k 3 --capacity 8 {risk}")

    def test_a_model_of_ones_own(self):
        self.write("days.csv", "day,a,b,c\n1,9,1,2\n2,1,6,8\n3,4,4,1\n4,2,1,7\n5,6,3,3\n")
        rows = (
            "st\n 3 <= 2 a + 2 b + c + n + sd <= 5.5\n a + b + c >= 2\nBounds\n -1 <= sd <= 0.25\nGeneral\n n"
        )
        for sense in ["Minimize", "Maximize"]:
            self.write("own.lp", f"{sense}\n 4 a + 3 b + 4 c + 2 n - sd + 7\n{rows}\nBinary\n a b c\nEnd\n")
            self.check("solve own.lp --cv 0.4 --correlation 0.3")
            self.check("solve own.lp --samples days.csv --close b")
            for model in ["ellipsoid", "quantile", "cvar"]:
                self.check(f"solve own.lp --samples days.csv --model {model} --confidence 0.6")

    def test_a_trip_with_stops(self):
        self.run_line("generate grid --size 3 --tables grid")
        trip = "route grid/arcs.csv --from 1 --via 9,3 --to 7 --omega 2"
        for risk in ["--covariance grid/covariance.npy", "--cv 0.6", "--cv 0.6 --local-correlation 0.3"]:
            self.check(f"{trip} {risk}")

    def test_centres_on_a_network(self):
        self.run_line("generate grid --size 3 --tables grid")
        self.check("median grid/arcs.csv --covariance grid/covariance.npy -k 2 --omega 2")

    def test_small_costs_keep_their_risk(self):
        self.write("arcs.csv", "from,to,mean,sd\na,b,0.0010,0.0005\na,b,0.0012,0.0001\n")
        self.check("route arcs.csv --from a --to b --omega 1 --correlation 0.5")

    def test_a_detached_cycle_cannot_hedge_and_an_id_cannot_add_rows(self):
        self.write(
            "arcs.csv", 'id,from,to,mean\n"ac\nEnd",a,c,10\nax,a,x,50\nxy,x,y,1\nyx,y,x,1\nyc,y,c,50\n'
        )
        self.write("cov.csv", "100,0,-50,-50,0\n0,1,0,0,0\n-50,0,25,25,0\n-50,0,25,25,0\n0,0,0,0,1\n")
        self.check("route arcs.csv --covariance cov.csv --from a --to c --omega 1")

    def test_models_that_count_days(self):
        self.run_line("generate city -o city.json")
        self.write("arcs.csv", "id,from,to\nac,a,c\nax,a,x\nxy,x,y\nyx,y,x\nyc,y,c\n")
        self.write(
            "days.csv", "day,ac,ax,xy,yx,yc\n1,9,5,-4,-4,5\n2,3,5,-1,-4,\n3,8,9,2,-9,4\n4,7,6,-3,0,5\n"
        )
        self.write("links.csv", "id,site,client,demand\nsx,s,x,2\nsy,s,y,1\ntx,t,x,2\nty,t,y,1\nuy,u,y,1\n")
        self.write("costs.csv", "day,sx,sy,tx,ty,uy\n1,1,5,4,2,3\n2,9,4,4,8,3\n3,2,6,3,1,4\n4,1,5,5,2,3\n")
        self.check("route city.json --from A1 --to D3 --model cvar --confidence 0.91")
        for model in ["quantile", "cvar"]:
            risk = f"--model {model} --confidence 0.6"
            self.check(f"route arcs.csv --samples days.csv --from a --to c {risk}")
            self.check(f"median links.csv --samples costs.csv -k 2 {risk}")

    def test_goals_and_capacities_with_a_confidence(self):
        self.write(
            "clients.csv",
            "id,x,y,demand,demand_sd\na,0,0,4,3\nb,5,1,2,1\nc,9,0,6,2\nd,4,7,3,0\ne,8,8,5,2\nf,1,5,1,1\n",
        )
        self.write("sites.csv", "id,x,y\np,1,1\nq,8,2\nr,5,7\ns,4,3\n")
        self.write("terms.csv", "id,x,y,fixed_cost\np,1,1,12\nq,8,2,30\nr,5,7,5\ns,4,3,9\n")
        self.write(
            "days.csv", "day,a,b,c,d,e,f\n1,6,1,2,3,8,1\n2,1,2,9,3,2,1\n3,4,4,4,2,5,3\n4,2,1,7,4,5,0\n"
        )
        goals = ["total -k 2", "total -k 3 --reach 7", "cover -k 2 --reach 4", "on-time -k 2 --reach 4"]
        goals += ["fewest --reach 8", "worst -k 2", "worst -k 3 --open s --exclude p"]
        margin = "--capacity 16 --capacity-confidence 0.9"
        limits = ["", "--capacity 11", margin, f"{margin} --demand-correlation 0.3"]
        for goal in goals:
            for limit in [*limits, f"{margin} --demand days.csv"]:
                self.check(f"median clients.csv --sites sites.csv --cv 0.2 --goal {goal} {limit}")
            self.check(f"median clients.csv --sites terms.csv --cv 0.2 --goal {goal}")

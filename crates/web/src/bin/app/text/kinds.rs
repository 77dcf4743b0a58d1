//! What the page calls and offers for each kind of problem.

use surefoot::ProblemKind;

pub struct Vocabulary {
    pub no_solution: &'static str,
    pub solution: &'static str,
    pub own_title: &'static str,
    /// What a click does while the user gives their own solution.
    pub own_click: &'static str,
    /// What the next click on the map does, and the one after it.
    pub first_click: &'static str,
    pub second_click: &'static str,
}

const ROUTE: Vocabulary = Vocabulary {
    no_solution: "No route",
    solution: "route",
    own_title: "Your own route",
    own_click: "Click the nodes that your route passes, in order",
    first_click: "Click a node to start there, or an arc to edit it",
    second_click: "Now click the node to end at",
};

const CLICK_A_SITE: &str = "Click a site to keep it open, and again to rule it out. Click a line to edit it";

const CENTRES: Vocabulary = Vocabulary {
    no_solution: "No centres meet the limits",
    solution: "plan",
    own_title: "Your own plan",
    own_click: "Click the sites of your plan",
    first_click: CLICK_A_SITE,
    second_click: CLICK_A_SITE,
};

/// A model has no map, and takes no solution of the user's own.
const PROGRAM: Vocabulary = Vocabulary { no_solution: "The model has no solution", ..CENTRES };

pub fn vocabulary(kind: ProblemKind) -> &'static Vocabulary {
    match kind {
        ProblemKind::Route => &ROUTE,
        ProblemKind::Centres => &CENTRES,
        _ => &PROGRAM,
    }
}

//! The values of the keys of a plan that take one of a few words.

use surefoot_model::names::named;

named! {
    /// What a table's rows and columns are.
    pub enum Layout {
        Arcs = "arcs", "A row for each arc", since 5;
        Log = "log", "A row for each arc and time", since 5;
        Trip = "trip", "A log of one trip", since 5;
        Adjacency = "adjacency", "A matrix of roads", since 5;
        Links = "links", "A row for each site and client", since 5;
        Points = "points", "A row for each place", since 5;
        Matrix = "matrix", "A matrix between the same places", since 5;
        Rectangle = "rectangle", "A matrix of sites and other clients", since 5;
        OrLibrary = "or-library", "An OR-Library file", since 5;
        Values = "values", "Observations: a row for each value", since 5;
        ByColumn = "by-column", "Observations: a row for each time", since 5;
        ByRow = "by-row", "Observations: a column for each time", since 5;
    }
}

named! {
    /// One side of a location problem. In a matrix of roads, the sites are the starts and the clients the ends.
    pub enum Side {
        Sites = "sites", "Sites, or starts", since 5;
        Clients = "clients", "Clients, or ends", since 5;
    }
}

named! {
    /// What becomes of a sheet's hidden rows.
    pub enum Hidden {
        Keep = "keep", "Are read", since 5;
        Skip = "skip", "Are left out", since 5;
    }
}

named! {
    /// Which of the cells that are merged hold their value.
    pub enum Merged {
        Fill = "fill", "All hold the value", since 5;
        First = "first", "Only the first holds it", since 5;
    }
}

named! {
    /// What rows about the same thing mean.
    pub enum Repeats {
        Once = "once", "Count once", since 5;
        Sum = "sum", "Add up", since 5;
        Mean = "mean", "Are averaged", since 5;
        Apart = "apart", "Are different places", since 5;
    }
}

named! {
    /// What a blank cost or demand means.
    pub enum Blank {
        Closed = "closed", "Closes the arc", since 5;
        Zero = "zero", "Is 0", since 5;
    }
}

named! {
    /// Which rows are one observation.
    pub enum Times {
        Exact = "exact", "The rows of one time", since 5;
        Round = "round", "The rows of one journey or round", since 5;
        Day = "day", "The rows of one day", since 5;
    }
}

named! {
    /// Where lines meet.
    pub enum Join {
        Ends = "ends", "Only at their ends", since 5;
        Vertices = "vertices", "Wherever they share a vertex", since 5;
    }
}

named! {
    /// For whom a map's streets are read.
    pub enum Travel {
        Drive = "drive", "By car", since 5;
        Cycle = "cycle", "By bicycle", since 5;
        Walk = "walk", "On foot", since 5;
    }
}

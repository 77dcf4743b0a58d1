//! The worker again, built without files and the LP solver: a third of the download, and enough for the examples.

#[path = "worker.rs"]
mod worker;

fn main() {
    worker::main();
}

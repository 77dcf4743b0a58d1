//! The worker again, built without the `full` feature: a third of the download, and enough for the examples.

#[path = "worker.rs"]
mod worker;

fn main() {
    worker::main();
}

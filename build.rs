//! The built-in team, the drills and the pages are compiled in with `include_dir!`, which cannot tell cargo what it read.

fn main() {
    for folder in [
        "players",
        "heuristics",
        "formations",
        "set-pieces",
        "models",
        "drills",
        "src/app/studio/page",
        "src/app/viewer/page",
    ] {
        println!("cargo::rerun-if-changed={folder}");
    }
}

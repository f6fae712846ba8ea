//! The built-in team is compiled in with `include_dir!`, which cannot tell cargo what it read.

fn main() {
    for folder in ["players", "heuristics", "formations", "set-pieces"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}

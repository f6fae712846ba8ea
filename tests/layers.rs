//! No folder imports from one that docs/architecture.md lists after it, so none imports in a circle either.

use std::path::{Path, PathBuf};

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| rust_files(entry.unwrap().path())).collect(),
        Err(_) => path.extension().is_some_and(|extension| extension == "rs").then_some(path).into_iter().collect(),
    }
}

/// The top-level modules that code at `depth` modules below the root names.
fn imports(code: &str, depth: usize) -> Vec<String> {
    let code: String = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    // A file's own test module is one deeper, and `super` repeated once more would leave the crate.
    let roots = ["crate::".to_owned(), "super::".repeat(depth.max(2))];
    let paths = roots.iter().flat_map(|root| code.split(root.as_str()).skip(1));
    paths
        .map(|path| path.chars().take_while(|letter| letter.is_alphanumeric() || "_{".contains(*letter)).collect())
        .collect()
}

#[test]
fn folders_import_only_from_those_above_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table =
        page.lines().skip_while(|line| !line.starts_with("| folder ")).skip(2).take_while(|line| line.starts_with('|'));
    let rows =
        table.flat_map(|row| row.split('|').nth(1).unwrap().split(',')).map(|name| name.trim_matches([' ', '`']));
    let order: Vec<&str> = std::iter::once("fuzzing").chain(rows).collect();
    let (mut faults, mut count) = (Vec::new(), 0);
    for file in rust_files(root.join("src")) {
        let inside = file.strip_prefix(root.join("src")).unwrap();
        let module = inside.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main"].contains(&module) {
            continue;
        }
        let place = order.iter().position(|name| *name == module).unwrap_or_else(|| panic!("the table lacks {module}"));
        let depth = inside.iter().count() - usize::from(file.ends_with("mod.rs"));
        for import in imports(&std::fs::read_to_string(&file).unwrap(), depth) {
            count += 1;
            if order[place + 1..].contains(&import.as_str()) || import.starts_with('{') && depth < 2 {
                faults.push(format!("{} imports {import}", inside.display()));
            }
        }
    }
    assert!(count > 500 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn only_the_system_folder_names_the_operating_system() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let marks = ["nix::", "std::os::", "libc::", "signal_hook", "\"/proc", "cfg(unix)", "target_os"];
    let is_bound = |file: &PathBuf| {
        let code = std::fs::read_to_string(file).unwrap();
        let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let is_test = file.to_string_lossy().ends_with("tests.rs") || file.ends_with("fuzzing.rs");
        !is_test && marks.iter().any(|mark| code.contains(mark))
    };
    let bound = rust_files(source.clone()).into_iter().filter(is_bound);
    let (inside, outside): (Vec<_>, Vec<_>) = bound.partition(|file| file.starts_with(source.join("system")));
    assert!(!inside.is_empty() && outside.is_empty(), "{outside:#?}");
}

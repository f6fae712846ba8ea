use std::fs;
use std::io::Write;

use super::*;

static PAGE: FileKind =
    FileKind { name: "a page", starts_like: |start| start.starts_with(b"<page>"), comment: ["<!-- ", " -->"] };
static TABLES: FolderKind =
    FolderKind { name: "tables", files: &["a.csv", "more/b.csv"], starts_like: |_, start| start.starts_with(b"old") };

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().map(|file| file.unwrap().file_name()).collect();
    names.sort();
    names.into_iter().map(|name| name.into_string().unwrap()).collect()
}

#[test]
fn a_file_replaces_only_an_unchanged_one_of_its_kind() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/page.html");
    let write = || write_file(&path, Replace::Own(&PAGE), "<page>1\n").map_err(|error| error.to_string());
    assert_eq!((write(), write()), (Ok(()), Ok(())));
    let own = fs::read_to_string(&path).unwrap();
    for (text, cause) in
        [(own.replacen('1', "2", 1), CHANGED), (own.clone() + "a", CHANGED), ("a".into(), "not a page")]
    {
        fs::write(&path, &text).unwrap();
        assert!(write().unwrap_err().contains(cause));
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
    fs::write(&path, "<page>of an earlier release").unwrap();
    write().unwrap();
    assert!(write_file(&path, Replace::Nothing, "").unwrap_err().to_string().contains(TAKEN));
    assert!(write_file_with(&path, Replace::Anything, |_| anyhow::bail!("no room")).is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), own);
    assert_eq!(names(path.parent().unwrap()), ["page.html"]);
}

#[test]
fn only_abandoned_drafts_are_removed() {
    let folder = tempfile::tempdir().unwrap();
    let mut live = DraftFile::new(&folder.path().join("a"), Replace::Nothing).unwrap();
    let abandoned = names(folder.path())[0].replace("draft-", "draft-x");
    for name in [&abandoned, ".abc2-draft-1@another-machine", ".mine"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    let _lock = FolderLock::take(folder.path()).unwrap();
    assert!(FolderLock::take(folder.path()).is_err());
    live.write_all(b"whole").unwrap();
    live.finish().unwrap();
    assert_eq!(names(folder.path()), [".abc2-draft-1@another-machine", ".lock", ".mine", "a"]);
}

#[test]
fn a_folder_replaces_its_own_files_and_keeps_the_users() {
    let home = tempfile::tempdir().unwrap();
    let out = home.path().join("out");
    let write = |kind, files: &[&str]| {
        let draft = DraftFolder::new(&out, kind)?;
        files.iter().try_for_each(|name| write_file(&draft.path().join(name), Replace::Nothing, "new"))?;
        draft.finish()
    };
    drop(DraftFolder::new(&out, None).unwrap());
    assert!(names(home.path()).is_empty());
    write(Some(&TABLES), TABLES.files).unwrap();
    fs::write(out.join("more/notes"), "mine").unwrap();
    write(Some(&TABLES), &["a.csv"]).unwrap();
    assert_eq!(names(&out.join("more")), ["notes"]);
    assert!(write(None, &["c", "more/notes"]).unwrap_err().to_string().contains(TAKEN));
    fs::write(out.join("a.csv"), "old").unwrap();
    assert!(write(Some(&TABLES), &["a.csv"]).unwrap_err().to_string().contains(CHANGED));
    fs::remove_file(out.join("abc2-tables.sha256")).unwrap();
    write(Some(&TABLES), &["a.csv"]).unwrap();
    fs::write(out.join("more/b.csv"), "mine").unwrap();
    assert!(write(Some(&TABLES), &["a.csv"]).unwrap_err().to_string().contains("is not a file that"));
    assert_eq!(names(&out), ["a.csv", "abc2-tables.sha256", "more"]);
}

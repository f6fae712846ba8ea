//! Files that systems and editors leave beside the real ones.

use std::ffi::OsStr;

const NAMES: [&str; 7] = [".ds_store", "thumbs.db", "desktop.ini", "__macosx", "$recycle.bin", "@eadir", "icon\r"];

/// Whether nobody meant to make a file or folder of this name.
pub(crate) fn is_litter(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    NAMES.contains(&name.as_str())
        || ["._", "~$", ".#"].iter().any(|start| name.starts_with(start))
        || (name.starts_with('#') && name.ends_with('#'))
        // Copied out of Windows, a file's hidden streams become files. The colon before their names may be lost.
        || ["~", "zone.identifier", "com.dropbox.attrs", ":mshield", ":smartscreen"].iter().any(|end| name.ends_with(end))
}

/// Whether a search of a folder passes over this name.
pub(crate) fn is_hidden_or_litter(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || is_litter(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn litter_is_told_from_a_users_files() {
        let streams = ["a.adl:Zone.Identifier", "a.adl\u{f03a}Zone.Identifier"];
        for name in streams.into_iter().chain(["._a.rcg", "Thumbs.db", "__MACOSX", "~$a.conf", "a.adl~", "#a.adl#"]) {
            assert!(is_litter(name.as_ref()), "{name}");
        }
        for name in ["12:30.rcg", "#9.adl", "a copy.adl", ".a.rcg"] {
            assert!(!is_litter(name.as_ref()), "{name}");
        }
    }
}

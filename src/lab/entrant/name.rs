//! The name that a team plays under. It follows from the team's folder, so that it is the same in every series, and
//! statistics over many logs neither split one team nor merge two.

use std::path::Path;

use sha2::{Digest, Sha256};

use super::Entrant;

const LONGEST_NAME: usize = 15;
/// A mark has no digits, which could pass for a version.
const MARK_LETTERS: usize = 4;
/// Folders that hold a team's programs, and say nothing of the team.
const PROGRAM_FOLDERS: [&str; 3] = ["bin", "build", "src"];

impl Entrant {
    /// Gives the teams of a match, a league or a comparison different names, since the server tells teams apart by
    /// name. Folders that are called alike gain the name of the folder above.
    pub(crate) fn name_apart<'a>(teams: impl IntoIterator<Item = &'a mut Self>) {
        let teams: Vec<&mut Self> = teams.into_iter().collect();
        let before: Vec<_> = teams.iter().map(|team| (team.name.clone(), team.origin.clone())).collect();
        let mut given: Vec<String> = Vec::new();
        for (index, team) in teams.into_iter().enumerate() {
            if before.iter().any(|(name, origin)| *name == team.name && *origin != team.origin) {
                team.name = name_of(&team.origin, 1);
            }
            // A name that has to change must not become that of a team still to come.
            let later = before[index..].iter().map(|(name, _)| name).filter(|name| **name != before[index].0);
            team.name = team.name_unlike(&given.iter().chain(later).map(String::as_str).collect::<Vec<_>>());
            given.push(team.name.clone());
        }
    }

    /// For a team that joins others whose names are settled.
    pub(crate) fn named_apart_from(self, taken: &[&str]) -> Self {
        Self { name: self.name_unlike(taken), ..self }
    }

    /// The second `builtin` is `builtin-2`. Where a number could pass for a version, there is a mark instead.
    fn name_unlike(&self, taken: &[&str]) -> String {
        let numbered = |number: u32| match format!("{}-{number}", self.name) {
            _ if number == 1 => self.name.clone(),
            name if name.len() <= LONGEST_NAME && !self.name.contains(|letter: char| letter.is_ascii_digit()) => name,
            _ => marked(&title_of(&self.origin, 0), &self.origin.join(number.to_string())),
        };
        (1..u32::MAX).map(numbered).find(|name| !taken.contains(&name.as_str())).unwrap_or_default()
    }
}

/// The folder's name after those of some folders above it.
fn title_of(origin: &Path, above: usize) -> String {
    let parts: Vec<_> = origin.iter().map(|part| part.to_string_lossy()).collect();
    let count = parts.iter().rev().take_while(|part| PROGRAM_FOLDERS.contains(&part.as_ref())).count() + 1 + above;
    parts[parts.len().saturating_sub(count)..].join("-").trim_start_matches(['/', '-']).replace([' ', '.'], "_")
}

/// The title if the server takes it as it is, and else a short form with a mark that stands for the whole path.
pub(super) fn name_of(origin: &Path, above: usize) -> String {
    let title = title_of(origin, above);
    if safe_name(&title) == title { title } else { marked(&title, origin) }
}

/// The longest words lose letters first, and numbers last: `high-press-version-2` becomes `hi-pr-ve-2_MARK`.
fn marked(title: &str, origin: &Path) -> String {
    let words = title.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut words: Vec<String> = words.map(str::to_owned).collect();
    if !title.contains(|letter: char| letter.is_ascii_alphabetic()) {
        words.insert(0, "team".to_owned());
    }
    let room = LONGEST_NAME - MARK_LETTERS - 1;
    let letters = |word: &String| word.matches(char::is_alphabetic).count();
    while words.join("-").len() > room {
        let Some(word) = words.iter_mut().filter(|word| letters(word) > 1).max_by_key(|word| letters(word)) else {
            break;
        };
        word.remove(word.rfind(char::is_alphabetic).unwrap_or_default());
    }
    let (short, digest) = (words.join("-"), Sha256::digest(origin.as_os_str().as_encoded_bytes()));
    let mark: String = digest[..MARK_LETTERS].iter().map(|byte| char::from(b'a' + byte % 26)).collect();
    format!("{}_{mark}", short[short.len().saturating_sub(room)..].trim_start_matches('-'))
}

/// Fit for the server, a shell and a file name.
pub(in crate::lab) fn safe_name(text: &str) -> String {
    let plain = text.replace(|letter: char| !letter.is_ascii_alphanumeric() && !['-', '+'].contains(&letter), "_");
    match plain.trim_matches(['-', '_']) {
        "" => "team".to_owned(),
        name => format!("{name:.LONGEST_NAME$}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::team::files::Team;

    fn names<const COUNT: usize>(folders: [&str; COUNT]) -> [String; COUNT] {
        let team = Team::builtin().unwrap();
        let mut teams = folders.map(|folder| Entrant::ours(folder, String::new(), &team));
        Entrant::name_apart(&mut teams);
        let names = teams.map(|team| team.name);
        assert!(names.iter().all(|name| safe_name(name) == *name), "{names:?}");
        assert_eq!(std::collections::BTreeSet::from_iter(&names).len(), COUNT, "{names:?}");
        names
    }

    #[test]
    fn a_folder_has_a_name_of_its_own_whoever_it_meets() {
        let folders =
            ["/t/high-press-version-2", "/t/high-press-version-1", "/t/红队", "/t/蓝队", "/t/第1组", "/t/-$(x);`y`"];
        let together = names(folders);
        assert_eq!(together, folders.map(|folder| names(["builtin", folder])[1].clone()));
        let starts = together.each_ref().map(|name| &name[..name.len() - MARK_LETTERS]);
        assert_eq!(starts, ["hi-pr-ve-2_", "hi-pr-ve-1_", "team_", "team_", "team-1_", "x-y_"]);
        assert_eq!(names(["/t/my team", "/t/a-1_b+", "/t/helios/src"]), ["my_team", "a-1_b+", "helios-src"]);
    }

    #[test]
    fn teams_that_are_called_alike_get_names_that_do_not_mislead() {
        assert_eq!(
            names(["/ann/team", "/bo/team", "builtin", "builtin"]),
            ["ann-team", "bo-team", "builtin", "builtin-2"]
        );
        assert_eq!(names(["/t/press", "/t/press", "/t/press-2"]), ["press", "press-3", "press-2"]);
        assert!(names(["/t/version-1", "/t/version-1"])[1].starts_with("version-1_"));
    }
}

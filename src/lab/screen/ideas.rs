//! A file of ideas. Each has two ways, and a way is a few lines of a layer.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use serde::Serialize;
use toml::Spanned;

use crate::team::files::{Files, Team, layer_over};
use crate::text::read_text;

const MOST_IDEAS: usize = 1000;
const FORM: &str = r#"write each idea as name = ["first way", "second way"]"#;

/// The section of a layer that a line belongs in, and the line as it stands there.
pub(in crate::lab) fn section_of(line: &str) -> (&'static str, &str) {
    let body = line.split_once(':').map_or(line, |(_, body)| body).trim().to_lowercase();
    match line.strip_prefix('-') {
        Some(name) => ("Remove", name),
        None if line.starts_with('{') => ("Inputs", line),
        None if ["if ", "if(", "always"].iter().any(|start| body.starts_with(start)) => ("Rules", line),
        None => ("Parameters", line),
    }
}

fn lines(way: &str) -> impl Iterator<Item = &str> {
    way.split([';', '\n']).map(str::trim).filter(|line| !line.is_empty())
}

/// In the order of the file, since a later line of a layer overrides an earlier one.
#[derive(Serialize)]
pub(crate) struct Ideas(Vec<Idea>);

#[derive(Serialize)]
struct Idea {
    name: String,
    ways: [String; 2],
    /// Its file and line.
    #[serde(skip)]
    place: String,
}

impl Ideas {
    pub(crate) fn load(file: &Path) -> anyhow::Result<Self> {
        Self::parse(&file.display().to_string(), &read_text(file).map_err(crate::Error::from)?)
    }

    /// From the command line. Each is the second way of an idea whose first is to do nothing.
    pub(crate) fn given(ways: &[String]) -> Self {
        let idea = |(way, number): (&String, u32)| Idea {
            name: number.to_string(),
            ways: [String::new(), way.clone()],
            place: format!("--idea `{way}`"),
        };
        Self(ways.iter().zip(1..).map(idea).collect())
    }

    fn parse(file: &str, text: &str) -> anyhow::Result<Self> {
        let place =
            |byte: usize| format!("{file}:{}", 1 + text.bytes().take(byte).filter(|byte| *byte == b'\n').count());
        let table: BTreeMap<String, Spanned<Vec<String>>> = toml::from_str(text).map_err(|error| {
            anyhow!("{}: {}; {FORM}", place(error.span().map_or(0, |span| span.start)), error.message())
        })?;
        ensure!(!table.is_empty(), "{file}: there is no idea here; {FORM}");
        ensure!(table.len() <= MOST_IDEAS, "{file}: there are more ideas than the limit of {MOST_IDEAS}");
        let mut entries: Vec<_> = table.into_iter().collect();
        entries.sort_by_key(|(_, ways)| ways.span().start);
        let idea = |(name, ways): (String, Spanned<Vec<String>>)| {
            let place = place(ways.span().start);
            let ways = ways.into_inner().try_into().ok().with_context(|| format!("{place}: {FORM}"))?;
            Ok(Idea { name, ways, place })
        };
        entries.into_iter().map(idea).collect::<anyhow::Result<_>>().map(Self)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|idea| idea.name.as_str())
    }

    /// The team over `base` that takes the first or second way of each idea, or neither.
    pub(super) fn layer(&self, base: &Files, is_second: impl Fn(usize) -> Option<bool>) -> Files {
        let ways =
            self.0.iter().enumerate().filter_map(|(index, idea)| Some(&idea.ways[usize::from(is_second(index)?)]));
        let lines = ways.flat_map(|way| lines(way)).map(section_of);
        layer_over(base, &lines.map(|(section, line)| format!("* {section}\n{line}\n")).collect::<String>())
    }

    /// Every way that changes something, with its idea's name and its lines.
    pub(in crate::lab) fn ways(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let ways = self
            .0
            .iter()
            .flat_map(|idea| idea.ways.iter().map(|way| (idea.name.as_str(), lines(way).collect::<Vec<_>>())));
        ways.filter(|(_, lines)| !lines.is_empty())
    }

    /// Names the first idea with which, beside the same way of those before it, the team does not load.
    pub(in crate::lab) fn check(&self, base: &Files) -> anyhow::Result<()> {
        for (is_second, way) in [(false, "first"), (true, "second")] {
            let load = |last: usize| Team::from_files(&self.layer(base, |idea| (idea <= last).then_some(is_second)));
            let lasts: Vec<usize> = (0..self.0.len()).collect();
            if load(self.0.len()).is_err() {
                let culprit = lasts.partition_point(|last| load(*last).is_ok());
                let Idea { name, place, .. } = &self.0[culprit];
                load(culprit).with_context(|| format!("{place}: the {way} way of `{name}` gives no valid layer"))?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_of_the_shipped_ideas_are_teams() {
        for name in ["self-play", "defence"] {
            let ideas = Ideas::load(format!("{}/examples/ideas/{name}.toml", env!("CARGO_MANIFEST_DIR")).as_ref());
            ideas.unwrap().check(Team::builtin().unwrap().files()).unwrap();
        }
    }

    #[test]
    fn any_line_end_parts_the_ideas() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for line_end in ["\n", "\r\n", "\r"] {
            std::fs::write(&file, ["# wide", "a = ['', 'Width 1.1']", "b = ['', '-Press']"].join(line_end)).unwrap();
            assert_eq!(Ideas::load(file.path()).unwrap().0.len(), 2);
        }
    }

    #[test]
    fn a_bad_file_is_named_with_its_line_and_fault() {
        for (text, fault) in [
            ("slack = [\"one way\"]", "ideas.toml:1: write each idea"),
            ("\nslack = [x", "ideas.toml:2: "),
            ("", "no idea"),
            ("a = ['', 'Width 1.1']\nb = ['', 'Widht 1']\nc = ['', '']", "ideas.toml:2: the second way of `b`"),
        ] {
            let checked = Ideas::parse("ideas.toml", text).and_then(|ideas| ideas.check(Team::builtin()?.files()));
            let said = format!("{:#}", checked.unwrap_err());
            assert!(said.contains(fault), "{said}");
        }
    }
}

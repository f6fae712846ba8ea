//! Loads whatever a person points at: a team folder, or one ADL, rule or formation file.

use std::path::Path;

use super::playbook::script::{Script, is_script};
use super::{Choice, Error, Language, Playbook, folder, layer, lint, routine};
use crate::engines::agenda::Binding;
use crate::engines::ekm::MotorMap;
use crate::engines::fuzzy::{Rules, warn_of_unused_labels};
use crate::team::formation::Formation;
use crate::team::model::{Model, Topic};
use crate::team::vocabulary::Vocabulary;
use crate::text::{FileSet, Problem, Problems, Source, file_name, name_key};

/// A file that means something without a role.
pub(crate) enum LoneFile {
    Rules(Rules),
    Playbook(Box<Playbook>),
    Formation(Box<Formation>),
}

impl LoneFile {
    /// The file with its warnings. Centroid rules may use any names: those that a team would refuse are only warned of.
    pub(crate) fn load(file: &Path, language: &Language) -> Result<(Self, Vec<Problem>), Error> {
        let (mut file_set, path) = FileSet::around(file, &folder::SUBFOLDERS);
        let source = file_set.open(&path)?;
        let mut problems = Problems::default();
        if is_script(&path) {
            let (script, directory) =
                (Script::read(&[source], &mut file_set, &mut problems), &language.builtin()?.role(1).directory);
            let playbook =
                Playbook::new(&script, &language.vocabulary, directory, language.builtin()?.routines(), &mut problems);
            return problems.finish(Some(Self::Playbook(Box::new(playbook))));
        }
        let starred = source.lines().into_iter().filter(|line| line.trimmed().text().starts_with(['*', '∗']));
        let headings: Vec<String> = starred.map(|line| name_key(line.text().trim().trim_matches(['*', '∗']))).collect();
        // Read as rules, each line of another kind of file would be an error of its own.
        if headings.iter().any(|heading| heading == "initial_skill") {
            return Err(source.problem("this looks like a role, and a role's file must end in `.adl`").into());
        }
        let looks_like_formation =
            !has_extension(file, &["heuristics"]) && (headings.is_empty() || Formation::recognises(&source));
        if looks_like_formation || has_extension(file, &["conf", "csv", "json"]) {
            let formation = Formation::read(&source, &mut problems);
            return problems.finish(formation.map(|formation| Self::Formation(Box::new(formation))));
        }
        let rules = Rules::read(std::slice::from_ref(&source), &mut file_set, &mut problems);
        if problems.error_count() == 0 {
            if rules.inputs().len() + rules.outputs().len() == 0 {
                problems.error(source.problem("the file defines no inputs, outputs or rules"));
            }
            warn_of_rules(&rules, &language.vocabulary, &mut problems);
        }
        problems.finish(Some(Self::Rules(rules)))
    }
}

fn warn_of_rules(rules: &Rules, vocabulary: &Vocabulary, problems: &mut Problems) {
    let mut strangers = Problems::default();
    let binding = Binding::new(rules.clone(), &vocabulary.skill_names(), &vocabulary.input_names(), &mut strangers);
    if let Err(error) = strangers.finish(Some(())) {
        error.problems().iter().for_each(|problem| problems.warn(problem.clone()));
    }
    lint::warn_of_inputs(&binding, vocabulary, problems);
    warn_of_unused_labels(&[rules], false, problems);
}

pub(super) fn read_motor_map(source: &Source) -> Result<MotorMap, Problem> {
    MotorMap::from_json(&source.text).map_err(|error| source.problem(error.to_string()))
}

pub(super) fn read_model(source: &Source, topic: Topic) -> Result<Model, Problem> {
    Model::from_json(&source.text, topic).map_err(|cause| source.problem(cause))
}

fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

impl Language {
    /// What was checked, in words, and its warnings.
    pub(crate) fn check(&self, choice: &Choice) -> Result<(String, Vec<Problem>), Error> {
        if let Choice::Path(file) = choice {
            let (mut file_set, path) = FileSet::around(file, &folder::SUBFOLDERS);
            if let Some(topic) = Topic::ALL.into_iter().find(|topic| file.ends_with(file_name(&topic.path()))) {
                read_model(&*file_set.open(&path)?, topic)?;
                return Ok((format!("the {} model {}", topic.name(), file.display()), Vec::new()));
            } else if routine::is_routine(&file.to_string_lossy()) {
                let mut problems = Problems::default();
                let routine = routine::read(&file_set.open(&path)?, &mut file_set, &mut problems);
                let directory = &self.builtin()?.role(1).directory;
                Playbook::new(&Script::default(), &self.vocabulary, directory, routine.as_slice(), &mut problems);
                return Ok((format!("the set piece {}", file.display()), problems.finish(routine)?.1));
            } else if file.ends_with(file_name(folder::MOTOR_MAP)) {
                read_motor_map(&*file_set.open(&path)?)?;
                return Ok((format!("the motor map {}", file.display()), Vec::new()));
            } else if file.is_file() && has_extension(file, &["adl"]) {
                let team = self.choose(choice)?;
                let role = format!("the role `{}` in {}", team.role(1).name(), file.display());
                return Ok((role, team.warnings().into()));
            } else if file.is_file() && layer::folder_of(file).is_none() {
                let (loaded, warnings) = LoneFile::load(file, self)?;
                let kind = if matches!(loaded, LoneFile::Formation(_)) { "formation" } else { "rule file" };
                return Ok((format!("the {kind} {}", file.display()), warnings));
            }
        }
        let team = self.choose(choice)?;
        Ok((format!("{choice} (fingerprint {})", team.fingerprint()), team.warnings().into()))
    }
}

//! Lines that are replaced by accident, and lines that replace more than their writer thinks.

use std::collections::{HashMap, HashSet};

use super::Examined;
use crate::engines::agenda::{Binding, Names, Section, read_entries};
use crate::engines::fuzzy::{self, Rules};
use crate::team::files::playbook::script::{Script, is_script};
use crate::team::files::role::{EXTRA_HEADINGS, slot_names};
use crate::team::files::{Conclusion, Playbook, Role};
use crate::text::{Entry, FileSet, Problems, Span};

type Line = Entry<Section>;

/// What a line sets. Of two with the same subject, the later wins.
type Setting<'a, Section> = (String, &'a Entry<Section>);

/// The subject of a shirt number, under either of its headings.
const NUMBER: &str = "Number";

pub(super) fn warn(team: &Examined, file_set: &mut FileSet, problems: &mut Problems) {
    let names = [team.vocabulary.skill_names(), team.vocabulary.parameter_names(), slot_names()];
    let (mut role_files, mut rule_files) = (HashSet::new(), HashSet::new());
    for role in team.own_roles().filter(|role| role_files.insert(&role.file)) {
        let Some(source) = role.file.as_ref().and_then(|file| file_set.fetch(file).ok()) else { continue };
        let lines = read_entries(&source, &EXTRA_HEADINGS, file_set, &mut Problems::default());
        warn_of_losers(&role_settings(&lines, &names), problems);
        warn_of_lost_skills(team, role, &lines, &names[0], problems);

        let (inherited, own) = lists(&lines, Section::Heuristics);
        if !inherited.is_empty() && own[0].include_in_file_of(inherited[0]).is_none() {
            warn_of_lost_rules(team, role, &inherited, own[0], file_set, problems);
        }
        let sources = file_set.open_all(own.iter().map(|line| &line.line), "heuristics", &mut Problems::default());
        if rule_files.insert(sources.iter().map(|source| source.path.clone()).collect::<Vec<_>>()) {
            let lines = fuzzy::FORMAT.read(&sources, file_set, &mut Problems::default());
            warn_of_losers(&label_settings(&lines), problems);
        }
    }
}

fn role_settings<'a>(lines: &'a [Line], [skills, parameters, slots]: &[Names; 3]) -> Vec<Setting<'a, Section>> {
    let subjects = |Line { section, line, .. }: &Line| {
        let first_word_among = |names: &Names| {
            let index = line.list().first().and_then(|word| names.get(word.text()));
            Vec::from_iter(index.map(|index| format!("{section:?} {index}")))
        };
        match section {
            Section::Skills => first_word_among(skills),
            Section::Extra("Parameters") => first_word_among(parameters),
            Section::Extra("Formations") => first_word_among(slots),
            Section::Extra("Number" | "Shirt number") => vec![NUMBER.into()],
            Section::TeamMates => {
                line.split(':')[0].split(',').iter().map(|name| format!("{section:?} {}", name.key())).collect()
            }
            _ => vec![format!("{section:?}")],
        }
    };
    lines.iter().flat_map(|line| subjects(line).into_iter().map(move |subject| (subject, line))).collect()
}

/// One for each label of each variable.
fn label_settings(lines: &[Entry<fuzzy::Section>]) -> Vec<Setting<'_, fuzzy::Section>> {
    let definitions = lines.iter().filter(|line| line.section != fuzzy::Section::Rules);
    let words: Vec<(Span, _)> = definitions
        .flat_map(|line| line.line.words(&["{", "}", ","]).into_iter().map(move |word| (word, line)))
        .collect();
    let (mut settings, mut variables) = (Vec::new(), Vec::new());
    for window in words.windows(2) {
        let [(word, line), (next, _)] = window else { continue };
        if word.is("{") {
            variables.clear();
        } else if word.looks_numeric() || word.is(",") || word.is("}") {
            continue;
        } else if next.looks_numeric() {
            settings.extend(variables.iter().map(|name| (format!("{:?} {name} {}", line.section, word.key()), *line)));
        } else {
            variables.push(word.key());
        }
    }
    settings
}

/// A file is meant to override what it includes. The other way round is a slip, and so is a file that is undone whole.
fn warn_of_losers<S>(settings: &[Setting<S>], problems: &mut Problems) {
    let winners: HashMap<_, _> = settings.iter().map(|(subject, line)| (subject, *line)).collect();
    let files_that_count: HashSet<&str> = winners.values().map(|line| line.line.source.path.as_str()).collect();
    for (subject, loser) in settings {
        let winner = winners[subject];
        let by = format!("{}:{}", winner.line.source.path, winner.line.line);
        let cause = if winner.line.is_in_file_of(&loser.line) {
            // Other repeats within a file are reported as it is read.
            if subject != NUMBER || winner.line.line == loser.line.line {
                continue;
            }
            format!("this line has no effect: line {} gives the number again", winner.line.line)
        } else if let Some(include) = winner.include_in_file_of(loser) {
            format!("this line has no effect: {by} overrides it; move it below the include on line {}", include.line)
        } else if loser.include_in_file_of(winner).is_none() && !files_that_count.contains(&*loser.line.source.path) {
            format!("this line has no effect: {by} is read later and overrides it; name this file last")
        } else {
            continue;
        };
        problems.warn(loser.line.problem(cause));
    }
}

/// For a section whose list is that of the last file: the list that was replaced, and the one that counts.
fn lists(lines: &[Line], section: Section) -> (Vec<&Line>, Vec<&Line>) {
    fn split(lines: Vec<&Line>) -> (Vec<&Line>, Vec<&Line>) {
        let last = lines.last().copied();
        lines.into_iter().partition(|line| last.is_some_and(|last| !last.line.is_in_file_of(&line.line)))
    }
    let (earlier, own) = split(lines.iter().filter(|line| line.section == section).collect());
    (split(earlier).1, own)
}

/// Leaving a skill or two out of an inherited list is a choice. Losing most of it is taken for an attempt to add.
fn warn_of_lost_skills(team: &Examined, role: &Role, lines: &[Line], skills: &Names, problems: &mut Problems) {
    let reached = team.reached_skills(role);
    let named = |line: &Line| line.line.list().iter().filter_map(|word| skills.get(word.text())).collect::<Vec<_>>();
    let mut compare = |old: &Line, listed: &[usize], new: &Line, what: &str| {
        let lost: Vec<usize> = listed.iter().copied().filter(|skill| !reached.contains(skill)).collect();
        if 2 * lost.len() > listed.len() && new.include_in_file_of(old).is_none() {
            let (file, lost) = (&old.line.source.path, team.skill_list(&lost));
            let cause = format!("this replaces the {what} of {file}:{}, so the role loses {lost}", old.line.line);
            problems.warn(new.line.problem(cause + "; list them here too"));
        }
    };
    let (inherited, own) = lists(lines, Section::InitialSkill);
    if let (Some(old), Some(new)) = (inherited.first(), own.first()) {
        compare(old, &inherited.iter().flat_map(|line| named(line)).collect::<Vec<_>>(), new, "initial skills");
    }
    let mut declared: HashMap<usize, &Line> = HashMap::new();
    for new in lines.iter().filter(|line| line.section == Section::Skills) {
        let skill = named(new).first().copied().filter(|skill| reached.contains(skill));
        if let Some(old) = skill.and_then(|skill| declared.insert(skill, new)) {
            compare(old, &named(old)[1..], new, "needs");
        }
    }
}

/// A role's own rule file may stand in for the inherited ones, if it leaves no skill of the role without a rule.
fn warn_of_lost_rules(
    team: &Examined,
    role: &Role,
    inherited: &[&Line],
    own: &Line,
    file_set: &mut FileSet,
    problems: &mut Problems,
) {
    let ignored = &mut Problems::default();
    let sources = file_set.open_all(inherited.iter().map(|line| &line.line), "heuristics", ignored);
    let (skills, inputs) = (team.vocabulary.skill_names(), team.vocabulary.input_names());
    let (scripts, sources): (Vec<_>, Vec<_>) = sources.into_iter().partition(|source| is_script(&source.path));
    let script = Script::read(&scripts, file_set, ignored);
    let old_playbook = Playbook::new(&script, team.vocabulary, &role.directory, team.routines, ignored);
    let old = Binding::new(Rules::read(&sources, file_set, ignored), &skills, &inputs, ignored);
    let ruled = |binding: &Binding, playbook: &Playbook| -> HashSet<usize> {
        let outputs: HashSet<usize> = binding.rules.rules().iter().flat_map(|rule| rule.outputs()).collect();
        let added = playbook.rules.iter().flat_map(|rule| &rule.conclusions).filter_map(Conclusion::skill);
        outputs.into_iter().filter_map(|output| binding.skill_of(output)).chain(added).collect()
    };
    let (before, now) = (ruled(&old, &old_playbook), ruled(&role.definition.binding, &role.playbook));
    let mut lost = team.reached_skills(role);
    lost.retain(|skill| before.contains(skill) && !now.contains(skill));
    lost.sort_unstable();
    if !lost.is_empty() {
        let files = inherited.iter().map(|line| line.line.text()).collect::<Vec<_>>().join(" and ");
        problems.warn(own.line.problem(format!(
            "this replaces the inherited {files}, so no rule is left for {}; to add rules, name {files} above it",
            team.skill_list(&lost)
        )));
    }
}

//! A team that states only how it differs from another: `team.tactics` at the top of its folder.

use std::path::Path;
use std::sync::Arc;

use super::loader::Loader;
use super::playbook::script::{EXTENSION, Script, Section, is_script};
use super::{Files, Role, Team};
use crate::team::formation::{PLAYERS, Shape};
use crate::text::{FileSet, Problem, Problems, Source, Span, is_blank, name_key, suggestion};

pub(crate) const LAYER_FILE: &str = "team.tactics";
const BUILTIN: &str = "builtin";
/// Where a copy of a team keeps the folder that it extends, so that it is whole.
pub(crate) const BASE_FOLDER: &str = "base";
const MOST_LAYERS: usize = 8;
/// The groups that a line may be for, by the value of `Line`.
const LINES: [&str; 4] = ["Goalies", "Defenders", "Midfielders", "Forwards"];

const STARTING_LAYER: &str = "\
* A team that plays as the built-in one does, except for what this file says.
* `abc2 show` prints the two merged, and `abc2 check` finds mistakes.

* Extends
builtin

* Rules
* Take the star off a rule to try it.
* if Pass.Receiver is 9 => Pass is Up
* if Goal_Difference is Ahead & Cycles_Left is Few => Formation is low_block
";

/// The files of a new layer over the built-in team.
pub(crate) fn starting_files() -> Files {
    Files::from([(LAYER_FILE.into(), STARTING_LAYER.into())])
}

/// The files of a layer that says `text`, over the team of the files `base`.
pub(crate) fn layer_over(base: &Files, text: &str) -> Files {
    let base = base.iter().map(|(path, text)| (format!("{BASE_FOLDER}/{path}"), text.clone()));
    base.chain([(LAYER_FILE.into(), format!("* Extends\n{BASE_FOLDER}\n{text}"))]).collect()
}

/// The folder that the file set's layer extends, as it is written there.
pub(crate) fn extended_folder(file_set: &mut FileSet) -> Option<String> {
    let source = find(file_set).and_then(|file| file_set.fetch(&file).ok())?;
    let layer = Script::read(&[source], file_set, &mut Problems::default());
    layer.lines(Section::Extends).next().filter(|line| !line.is(BUILTIN)).map(Span::path)
}

/// The layer file: `team.tactics`, or else a file of that kind that extends something.
pub(super) fn find(file_set: &mut FileSet) -> Option<String> {
    let scripts: Vec<String> = file_set.list("").into_iter().filter(|path| is_script(path)).collect();
    let is_heading = |line: &Span| name_key(line.text().trim().trim_matches(['*', '∗', ':'])) == "extends";
    let named = scripts.iter().find(|path| path.eq_ignore_ascii_case(LAYER_FILE));
    let extending =
        || scripts.iter().find(|path| file_set.fetch(path).is_ok_and(|source| source.lines().iter().any(is_heading)));
    named.or_else(extending).cloned()
}

/// The team folder whose layer file `file` is.
pub(super) fn folder_of(file: &Path) -> Option<&Path> {
    let folder = file.parent().map(|parent| if parent.as_os_str().is_empty() { Path::new(".") } else { parent })?;
    (file.file_name()?.to_str() == find(&mut FileSet::on_disk(folder)).as_deref()).then_some(folder)
}

/// The team that a layer extends, and the line that names it.
pub(super) struct Base {
    pub(super) team: Team,
    line: Span,
}

impl Base {
    /// The text of one of the layer's files in a copy that is whole.
    pub(super) fn copied(&self, source: &Arc<Source>) -> String {
        let mut text = source.text.clone();
        if Arc::ptr_eq(source, &self.line.source) && !self.line.is(BUILTIN) {
            text.replace_range(self.line.bytes.clone(), BASE_FOLDER);
        }
        text
    }

    /// Its own files in such a copy.
    pub(super) fn files(&self) -> Files {
        let files = self.team.files.iter().filter(|_| !self.line.is(BUILTIN));
        files.map(|(path, text)| (format!("{BASE_FOLDER}/{path}"), text.clone())).collect()
    }
}

impl Loader<'_> {
    /// The team under `* Extends`, if the layer has that section.
    pub(super) fn base(&mut self, layer: &Script) -> Result<Option<Base>, super::Error> {
        let mut lines = layer.lines(Section::Extends);
        let Some(line) = lines.next().cloned() else { return Ok(None) };
        if let Some(second) = lines.next() {
            return Err(second
                .problem("a team extends one other; is a heading such as `* Rules` missing above this line?")
                .into());
        }
        let written = line.path();
        let team = if line.is(BUILTIN) {
            self.builtin.cloned().ok_or_else(|| line.problem("the built-in team cannot extend itself"))?
        } else if self.depth + 1 >= MOST_LAYERS {
            let cause =
                format!("teams extend each other in a circle, or more deeply than the limit of {MOST_LAYERS} layers");
            return Err(line.problem(cause).into());
        } else {
            let file_set = self.file_set.inner(&written, BASE_FOLDER).map(super::folder::with_spare_files).ok_or_else(|| {
                let mut hint = suggestion(&written, [BUILTIN]);
                if hint.is_empty() && self.file_set.is_fenced() {
                    hint = "; for one outside this team's, save and start the studio again".into();
                }
                line.problem(format!("there is no folder `{written}`, counting from this team's; write `{BUILTIN}` or a team's folder{hint}"))
            })?;
            let mut loader = Loader::new(file_set, self.vocabulary, self.builtin);
            loader.depth = self.depth + 1;
            loader.team()?
        };
        team.warnings.iter().for_each(|warning| self.problems.warn(warning.clone()));
        Ok(Some(Base { team, line }))
    }

    /// Applies all of a layer but its rules.
    pub(super) fn apply(&mut self, layer: &Script, roles: &mut [Role]) {
        for line in layer.lines(Section::Roles) {
            let role = self.role_from(line);
            if let Some(role) = self.problems.keep(role).flatten() {
                let seat = usize::from(role.number) - 1;
                roles[seat] = role;
            }
        }
        let (skills, line_parameter) = (self.vocabulary.skill_names(), self.parameter_names.get("Line"));
        let [parameter_lines, formation_lines, skill_lines] =
            [Section::Parameters, Section::Formations, Section::Skills].map(|section| {
                let lines = layer
                    .lines(section)
                    .filter(|line| section != Section::Formations || Shape::named_by(line).is_none());
                let addressed = lines.map(|line| addressed(line, roles, line_parameter));
                addressed.filter_map(|found| self.problems.keep(found)).collect::<Vec<_>>()
            });
        let mut in_force = Vec::new();
        for role in roles.iter_mut() {
            let seat = usize::from(role.number) - 1;
            let own = |lines: &[([bool; PLAYERS], Span)]| -> Vec<Span> {
                lines.iter().filter(|(seats, _)| seats[seat]).map(|(_, rest)| rest.clone()).collect()
            };
            // A line for all may well be followed by an exception, so each is read by itself.
            own(&parameter_lines).into_iter().for_each(|line| self.set_parameters(&[line], role));
            in_force.extend(role.written_parameters.iter().map(|(_, number)| number.span.clone()));
            own(&formation_lines).into_iter().for_each(|line| self.add_formations(&[line], role));
            if !own(&skill_lines).is_empty() {
                role.definition =
                    Arc::new(role.definition.with_skills(&own(&skill_lines), &skills, &mut self.problems));
            }
        }
        for (_, line) in &parameter_lines {
            if !in_force.iter().any(|value| value.is_in_file_of(line) && value.line == line.line)
                && self.problems.error_count() == 0
            {
                self.problems.warn(
                    line.problem("this line has no effect: later lines set the same for every player that it is for"),
                );
            }
        }
    }

    /// Reads `1 goalie.adl`.
    fn role_from(&mut self, line: &Span) -> Result<Option<Role>, Problem> {
        let wanted = "expected a shirt number and a role's file, such as `1 goalie.adl`";
        let (number, file) = line.split_once(is_blank).ok_or_else(|| line.problem(wanted))?;
        let number = number.whole_number("a shirt number", 1, PLAYERS as i32)? as u8;
        let source = self.file_set.open_named(&file, "players")?;
        Ok(self.draft(&source.path).map(|draft| self.complete(draft.role, number)))
    }

    pub(super) fn not_a_team(&self, layer_file: Option<&str>) -> Problem {
        match layer_file {
            Some(file) => Problem::in_file(
                &self.file_set.shown(file),
                format!("start with `* Extends` and, on the next line, `{BUILTIN}` or a team's folder"),
            ),
            None => Problem::in_file(
                &self.file_set.shown("players"),
                format!(
                    "there is no .adl file here and no team{EXTENSION} beside it, so this is not a team folder; `abc2 init` writes one"
                ),
            ),
        }
    }
}

/// Splits `Defenders, 6: rest` into the players that it is for and the rest. Without a colon it is for all.
fn addressed(line: &Span, roles: &[Role], line_parameter: Option<usize>) -> Result<([bool; PLAYERS], Span), Problem> {
    let Some((names, rest)) = line.split_once(|character| character == ':') else {
        return Ok(([true; PLAYERS], line.clone()));
    };
    let mut seats = [false; PLAYERS];
    for name in names.split(',') {
        let key = name.key();
        let group =
            LINES.iter().position(|group| [name_key(group), name_key(group.trim_end_matches('s'))].contains(&key));
        let is_meant = |role: &&Role| {
            let is_in_group = group
                .zip(line_parameter)
                .is_some_and(|(group, index)| role.parameters.0[index].round() == group as f64);
            is_in_group || role.is_called(&key) || key == "everyone" || (key == "outfield" && !role.is_goal_keeper())
        };
        if !roles.iter().any(|role| is_meant(&role)) {
            let known = roles.iter().map(Role::name).chain(LINES).chain(["Everyone", "Outfield"]);
            let hint = suggestion(name.text(), known);
            return Err(name.problem(format!(
                "before a colon come shirt numbers, roles or lines, and nobody is `{}`{hint}",
                name.text()
            )));
        }
        roles.iter().filter(is_meant).for_each(|role| seats[usize::from(role.number) - 1] = true);
    }
    Ok((seats, rest))
}

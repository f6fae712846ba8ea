//! The lines of the Agent Definition Language, and the graph of needs that they describe.

use super::Names;
use crate::text::{Number, Problem, Problems, Span};

/// `x y orientation tolerance name`.
#[derive(Clone, Debug)]
pub(super) struct Identity {
    pub(super) numbers: [f64; 4],
    pub(super) name: String,
    pub(super) line: Span,
}

pub(super) fn identity(line: &Span) -> Result<Identity, Problem> {
    let words = line.list();
    let numbers = words.iter().take(4).take_while(|word| word.looks_numeric()).map(|word| Ok(word.number()?.value));
    match (<[f64; 4]>::try_from(numbers.collect::<Result<Vec<_>, Problem>>()?), words.get(4), words.last()) {
        (Ok([.., tolerance]), ..) if tolerance < 0.0 => Err(line.problem("the tolerance cannot be negative")),
        (Ok(numbers), Some(first), Some(last)) => {
            Ok(Identity { numbers, name: first.through(last).single_spaced(), line: line.clone() })
        }
        _ => Err(line.problem("expected x, y, orientation, tolerance and a name, such as `-50 0 0 3 goal keeper`")),
    }
}

/// `Skill priority Need Need`.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) skill: usize,
    pub(crate) name: Span,
    pub(crate) priority: Number,
    pub(crate) needs: Vec<(usize, Span)>,
}

pub(super) fn declaration(line: &Span, skills: &Names, problems: &mut Problems) -> Option<Declaration> {
    let words = line.list();
    let [name, priority, needs @ ..] = words.as_slice() else {
        problems.error(line.problem("expected a skill, its priority and its needs, such as `Clear 0.9 Go_Ball`"));
        return None;
    };
    let skill = problems.keep(skills.find(name));
    // A skill with a bad priority still counts as declared, so that those that need it raise no false errors.
    let priority = problems.keep(priority.number()).unwrap_or_else(|| Number { value: 0.0, span: priority.clone() });
    let needs = skill_list(needs, skills, problems);
    Some(Declaration { skill: skill?, name: name.clone(), priority, needs })
}

/// The known skills among `words`, each once.
pub(super) fn skill_list(words: &[Span], skills: &Names, problems: &mut Problems) -> Vec<(usize, Span)> {
    let mut found: Vec<(usize, Span)> = Vec::new();
    for word in words {
        if problems.is_full() {
            break;
        }
        let skill = problems.keep(skills.find(word)).filter(|skill| found.iter().all(|(other, _)| other != skill));
        found.extend(skill.map(|skill| (skill, word.clone())));
    }
    found
}

/// One team-mate in the yellow pages.
#[derive(Clone, Debug)]
pub(crate) struct Page {
    pub(crate) name: Span,
    pub(crate) skills: Vec<usize>,
}

/// `Name, Other name: Skill, Skill`.
pub(super) fn pages(line: &Span, skills: &Names, problems: &mut Problems) -> Vec<Page> {
    let Some((names, listed)) = line.split_once(|character| character == ':').filter(|(names, _)| !names.is_empty())
    else {
        problems
            .error(line.problem("expected a team-mate, a colon and skills, such as `Left_Defender: Pass, Receive`"));
        return Vec::new();
    };
    let skills: Vec<usize> = skill_list(&listed.list(), skills, problems).into_iter().map(|(skill, _)| skill).collect();
    names.split(',').into_iter().map(|name| Page { name, skills: skills.clone() }).collect()
}

/// Puts every skill before those that it needs, and reports needs that are undeclared or go round in a cycle.
/// Apart from that the last declared comes first, since ADL files work up from small skills to the goal.
pub(super) fn goals_first(declarations: &[Declaration], problems: &mut Problems) -> Vec<Declaration> {
    let mut walk = Walk { declarations, path: Vec::new(), done: Vec::new(), problems };
    (0..declarations.len()).for_each(|index| walk.visit(index));
    walk.done.iter().rev().map(|&index| declarations[index].clone()).collect()
}

struct Walk<'a> {
    declarations: &'a [Declaration],
    path: Vec<usize>,
    done: Vec<usize>,
    problems: &'a mut Problems,
}

impl Walk<'_> {
    fn visit(&mut self, index: usize) {
        if self.done.contains(&index) {
            return;
        }
        self.path.push(index);
        for (skill, need) in &self.declarations[index].needs {
            let Some(next) = self.declarations.iter().position(|other| other.skill == *skill) else {
                self.problems.error(undeclared(need));
                continue;
            };
            match self.path.iter().position(|&earlier| earlier == next) {
                Some(start) => {
                    let names: Vec<_> =
                        self.path[start..].iter().map(|&step| self.declarations[step].name.text()).collect();
                    let cause = format!("skills need each other in a cycle: {} -> {}", names.join(" -> "), need.text());
                    self.problems.error(need.problem(cause));
                }
                None => self.visit(next),
            }
        }
        self.path.pop();
        self.done.push(index);
    }
}

pub(super) fn undeclared(skill: &Span) -> Problem {
    skill.problem(format!("`{}` has no line of its own under `* Skills`", skill.text()))
}

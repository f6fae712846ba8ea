//! What a role's file says that cannot come about on the pitch.

use std::collections::HashSet;

use super::Examined;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::files::{FormationSlot, Role};
use crate::team::formation::Formation;
use crate::text::{Problems, suggestion};

/// The server keeps players within this many metres of the lines.
const RUN_OFF_METRES: f64 = 5.0;

pub(super) fn warn(team: &Examined, problems: &mut Problems) {
    warn_of_idle_skills(team, problems);
    let mut formations = HashSet::new();
    for role in team.own_roles() {
        warn_of_yellow_pages(team, role, problems);
        warn_of_places(role, problems);
        if team.is_whole {
            warn_of_goal_keeping(role, problems);
        }
    }
    let all = team.roles.iter().flat_map(Role::all_formations).map(|(_, formation)| formation);
    for formation in all.filter(|it| team.owns(it.source()) && formations.insert(std::sync::Arc::as_ptr(it))) {
        warn_of_formation(formation, problems);
    }
}

/// A skill in a shared file is in order if any role can use it.
fn warn_of_idle_skills(team: &Examined, problems: &mut Problems) {
    let (mut reached, mut usable) = (HashSet::new(), HashSet::new());
    for role in team.own_roles() {
        let skills = team.reached_skills(role);
        for declaration in role.definition.skills.iter().filter(|declaration| skills.contains(&declaration.skill)) {
            reached.insert(declaration.name.place());
            // Number 1 gets a warning of its own if it is no goalie.
            if role.is_goal_keeper() || role.number == 1 || team.vocabulary.skills[declaration.skill].name != "Catch" {
                usable.insert(declaration.name.place());
            }
        }
    }
    for role in team.own_roles() {
        let is_in_doubt = |path: &str| team.is_whole || role.file.as_deref() == Some(path);
        let names = role.definition.skills.iter().map(|skill| &skill.name);
        for name in names.filter(|name| !usable.contains(&name.place()) && is_in_doubt(&name.source.path)) {
            let why = if reached.contains(&name.place()) {
                "has no effect: only the goalie may catch"
            } else {
                "can never be reached: it is not initial, no reachable skill needs it, and no yellow pages list it"
            };
            problems.warn(name.problem(format!("`{}` {why}", name.text())));
        }
    }
}

fn warn_of_yellow_pages(team: &Examined, role: &Role, problems: &mut Problems) {
    for page in &role.definition.yellow_pages {
        let name = page.name.text();
        if !role.directory.iter().any(|(number, name)| page.is_about(*number, name)) {
            let hint = suggestion(name, role.directory.iter().map(|(_, name)| name.as_str()));
            problems.warn(page.name.problem(format!("no team-mate is called `{name}`, so it is never asked{hint}")));
        } else if team.is_whole {
            let mates = || team.roles.iter().filter(|mate| mate.names().any(|name| page.is_about(mate.number, name)));
            let mut lacking = page.skills.clone();
            lacking.retain(|&skill| !mates().any(|mate| mate.has_skill(skill)));
            if !lacking.is_empty() {
                let skills = team.skill_list(&lacking);
                problems.warn(page.name.problem(format!("`{name}` has no {skills}, so asking for it has no effect")));
            }
        }
    }
}

/// The server is told that number 1 is the goalie, and a player goes by its role's name.
fn warn_of_goal_keeping(role: &Role, problems: &mut Problems) {
    let cause = match (role.number, role.is_goal_keeper()) {
        (1, false) => "number 1 will never catch, since its name has neither `goalie` nor `keeper` in it".into(),
        (number @ 2.., true) => format!("this goalie has number {number}, but only number 1 may catch"),
        _ => return,
    };
    problems.warn(role.definition.problem(cause));
}

fn is_out_of_reach(place: Vector) -> bool {
    place.x.abs() > pitch::HALF_LENGTH + RUN_OFF_METRES || place.y.abs() > pitch::HALF_WIDTH + RUN_OFF_METRES
}

fn warn_of_places(role: &Role, problems: &mut Problems) {
    let has = |slot| role.formation(slot).is_some();
    let mut warn = |cause: &str| problems.warn(role.definition.problem(cause.into()));
    if is_out_of_reach(role.home()) {
        warn("this position is off the pitch, which spans x from -52.5 to 52.5 and y from -34 to 34");
    } else if role.home().x > 0.0 && has(FormationSlot::Attack) && !has(FormationSlot::KickOff) {
        warn("this position is used at kick-offs, when a player must be in its own half, at a negative x");
    }
    if has(FormationSlot::Attack) != has(FormationSlot::Defence) {
        let missing = if has(FormationSlot::Attack) { "defence" } else { "attack" };
        warn(&format!("the role has no `{missing}` formation, so in {missing} it goes back to this position"));
    }
}

fn warn_of_formation(formation: &Formation, problems: &mut Problems) {
    for (number, point) in formation.points_where(is_out_of_reach) {
        let (x, y) = (point.x.value, point.y.value);
        problems.warn(point.x.span.problem(format!("player {number} is placed off the pitch, at {x}, {y}")));
    }
}

//! Before the parameters are set, rules move the players from phase to phase, and give them other roles and shapes.

use super::judge::Judge;
use crate::soccer::geometry::Vector;
use crate::team::files::{Conclusion, DECISIVE_STRENGTH, Team};
use crate::team::formation::{Post, Roster, Shape};
use crate::team::skills::matching::best_pairs;
use crate::team::skills::settings::LINE;
use crate::team::skills::shape::Brief;

/// Who plays which role.
#[derive(Clone, Debug)]
pub(super) struct Cast {
    roster: Roster,
    /// By the playbook's formations, for those that are shapes.
    shapes: Vec<Option<[Post; 11]>>,
    posts: [Post; 11],
}

impl Cast {
    pub(super) fn new(team: &Team, number: u8) -> Self {
        let (role, roles) = (team.role(number), team.roles());
        let line =
            |seat: usize| if roles[seat].is_goal_keeper() { 0 } else { roles[seat].parameters()[&LINE].round() as u8 };
        let roster = Roster { lines: std::array::from_fn(line), homes: std::array::from_fn(|seat| roles[seat].home()) };
        let shape = |name| Shape::read(name).ok().filter(|_| role.formation_called(name).is_none());
        let shapes =
            role.playbook().formations.iter().map(|name| Some(roster.posts_in(&shape(name)?, best_pairs))).collect();
        Self { roster, shapes, posts: Roster::usual_posts() }
    }

    pub(super) fn is_shape(&self, formation: usize) -> bool {
        self.shapes[formation].is_some()
    }

    /// Leaves each player with the parameters that the files give its role. The rules that cast it see its usual one.
    pub(super) fn update(&mut self, brief: &mut Brief, judge: &mut Judge) {
        self.posts = Roster::usual_posts();
        self.brief(brief, judge);
        for seat in (0..11).filter(|seat| self.roster.lines[*seat] > 0) {
            let (number, playbook) = (seat as u8 + 1, judge.playbook(seat as u8 + 1));
            for &index in &playbook.casting {
                let strength = judge.early_strength(&playbook.rules[index].condition, number, brief);
                if judge.heed(number, index, strength) < DECISIVE_STRENGTH {
                    continue;
                }
                for conclusion in &playbook.rules[index].conclusions {
                    self.posts[seat] = self.post(*conclusion, seat, judge).unwrap_or(self.posts[seat]);
                }
            }
        }
        if self.posts != Roster::usual_posts() {
            self.brief(brief, judge);
        }
    }

    fn post(&self, conclusion: Conclusion, seat: usize, judge: &Judge) -> Option<Post> {
        let role = match conclusion {
            Conclusion::Role(number) => usize::from(number) - 1,
            Conclusion::Line(line) => self.roster.nearest_role(line, self.roster.homes[seat].y)?,
            Conclusion::Formation(chosen) => {
                let name = judge.playbook(seat as u8 + 1).formations[chosen].key();
                let own = judge.playbook(judge.world.number).formations.iter().position(|known| known.key() == name)?;
                return Some(self.shapes[own]?[seat]);
            }
            _ => return None,
        };
        (self.roster.lines[role] > 0).then_some(Post { role, lead: 0.0 })
    }

    fn brief(&self, brief: &mut Brief, judge: &mut Judge) {
        let roles = self.posts.map(|post| post.role as u8 + 1);
        if std::mem::replace(&mut brief.roles, roles) != roles {
            judge.forget_values();
        }
        for (tactics, role) in brief.tactics.iter_mut().zip(roles) {
            tactics.0.clone_from(&judge.team.role(role).parameters().0);
        }
    }

    /// `places` is where all would stand in their usual roles.
    pub(super) fn arranged(&self, places: [Vector; 11]) -> [Vector; 11] {
        if self.posts == Roster::usual_posts() { places } else { self.roster.arranged(&self.posts, &places) }
    }
}

/// Begins a cycle: notes what is to be remembered, and enters and leaves phases.
pub(super) fn keep_up(brief: &Brief, judge: &mut Judge) {
    let (own, playbook) = (judge.world.number, judge.playbook(judge.world.number));
    judge.view(own, brief).watch(playbook.player_watches, &mut |source| Some(judge.early_sense(source, own, brief)));
    for &index in &playbook.phasing {
        for number in 1..=11 {
            if !judge.shares_rules_with(number) {
                continue;
            }
            let strength = judge.early_strength(&playbook.rules[index].condition, number, brief);
            if judge.heed(number, index, strength) >= DECISIVE_STRENGTH {
                judge.memory.follow(&playbook.rules[index], number);
            }
        }
    }
}

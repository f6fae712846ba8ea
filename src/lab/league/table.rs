//! What the games add up to.

use std::cmp::Reverse;
use std::path::PathBuf;

use super::{Member, rating};
use crate::lab::Estimate;

const POINTS_FOR_A_WIN: u64 = 3;

/// Pairs are `[first team, second team]`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum GameResult {
    Unplayed,
    Played([u32; 2]),
    /// With a reason for each team that forfeits.
    Forfeited([Option<String>; 2]),
    /// It failed, and no one team is to blame.
    Invalid(String),
}

/// One game of a league.
#[derive(Clone, Debug)]
pub(crate) struct Meeting {
    /// Under which it is stored; none if a team's files do not load. The first team is on the left in odd games.
    pub(crate) number: Option<u64>,
    pub(crate) seed: u64,
    /// Places among the members, and in `Standings` among the rows.
    pub(crate) teams: [usize; 2],
    pub(crate) outcome: GameResult,
    /// From within the league's folder.
    pub(crate) replay: Option<PathBuf>,
}

impl Meeting {
    pub(crate) fn story<'a>(&self, label: impl Fn(usize) -> &'a str) -> String {
        let [first, second] = self.teams.map(label);
        match &self.outcome {
            GameResult::Unplayed => format!("{first} has yet to play {second}"),
            GameResult::Played([scored, conceded]) => format!("{first} {scored} - {conceded} {second}"),
            GameResult::Forfeited([Some(reason), None]) => format!("{first} forfeits to {second}: {reason}"),
            GameResult::Forfeited([None, Some(reason)]) => format!("{second} forfeits to {first}: {reason}"),
            GameResult::Forfeited(_) => format!("{first} and {second} both forfeit"),
            GameResult::Invalid(reason) => format!("{first} against {second} is invalid: {reason}"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// From 1. Teams that nothing parts share one.
    pub(crate) rank: usize,
    pub(crate) team: String,
    /// As logs and replays show it; none if its files do not load.
    pub(crate) server_name: Option<String>,
    pub(crate) fingerprint: Option<String>,
    pub(crate) won: u64,
    pub(crate) drawn: u64,
    /// Forfeits are among them.
    pub(crate) lost: u64,
    pub(crate) forfeited: u64,
    pub(crate) goals_for: u64,
    pub(crate) goals_against: u64,
    pub(crate) rating: Option<Estimate>,
    /// Of its first forfeit.
    pub(crate) reason: Option<String>,
}

impl Row {
    pub(crate) fn played(&self) -> u64 {
        self.won + self.drawn + self.lost
    }

    pub(crate) fn points(&self) -> u64 {
        POINTS_FOR_A_WIN * self.won + self.drawn
    }

    fn merit(&self) -> impl Ord + use<> {
        let difference = i128::from(self.goals_for) - i128::from(self.goals_against);
        Reverse((self.points(), Reverse(self.forfeited), difference, self.goals_for))
    }

    fn count(&mut self, outcome: &GameResult, own: usize) {
        match outcome {
            GameResult::Unplayed | GameResult::Invalid(_) => {}
            GameResult::Played(goals) => {
                let (scored, conceded) = (goals[own], goals[1 - own]);
                self.goals_for += u64::from(scored);
                self.goals_against += u64::from(conceded);
                self.won += u64::from(scored > conceded);
                self.drawn += u64::from(scored == conceded);
                self.lost += u64::from(scored < conceded);
            }
            GameResult::Forfeited(reasons) if reasons[own].is_some() => {
                self.lost += 1;
                self.forfeited += 1;
                self.reason = self.reason.take().or_else(|| reasons[own].clone());
            }
            GameResult::Forfeited(_) => self.won += 1,
        }
    }
}

pub(crate) struct Standings {
    /// The best first.
    pub(crate) rows: Vec<Row>,
    pub(crate) meetings: Vec<Meeting>,
    pub(crate) games_per_pairing: u64,
    pub(crate) seed: u64,
}

impl Standings {
    pub(super) fn new(members: &[Member], mut meetings: Vec<Meeting>, games_per_pairing: u64, seed: u64) -> Self {
        deny_walk_overs(members.len(), &mut meetings);
        let margins = meetings.iter().filter_map(|meeting| match meeting.outcome {
            GameResult::Played([first, second]) => Some((meeting.teams, f64::from(first) - f64::from(second))),
            _ => None,
        });
        let ratings = rating::rate(members.len(), &margins.collect::<Vec<_>>());
        let rows = members.iter().zip(ratings).map(|(member, rating)| {
            let entrant = member.entrant.as_ref().ok();
            let (server_name, fingerprint) = entrant.map(|team| (team.name.clone(), team.fingerprint.clone())).unzip();
            Row { team: member.label.clone(), server_name, fingerprint, rating, ..Row::default() }
        });
        let mut rows: Vec<(usize, Row)> = rows.enumerate().collect();
        for meeting in &meetings {
            (0..2).for_each(|own| rows[meeting.teams[own]].1.count(&meeting.outcome, own));
        }
        rows.sort_by_key(|(_, row)| (row.merit(), row.team.clone()));
        let mut places = vec![0; rows.len()];
        for place in 0..rows.len() {
            places[rows[place].0] = place;
            rows[place].1.rank = 1 + rows.partition_point(|(_, row)| row.merit() < rows[place].1.merit());
        }
        meetings.iter_mut().for_each(|meeting| meeting.teams = meeting.teams.map(|team| places[team]));
        Self { rows: rows.into_iter().map(|(_, row)| row).collect(), meetings, games_per_pairing, seed }
    }

    pub(crate) fn invalid_games(&self) -> usize {
        self.meetings.iter().filter(|meeting| matches!(meeting.outcome, GameResult::Invalid(_))).count()
    }

    pub(crate) fn unplayed_games(&self) -> usize {
        self.meetings.iter().filter(|meeting| meeting.outcome == GameResult::Unplayed).count()
    }
}

/// A game ends with the first team that fails, so the other may never have been started. If that one has forfeited
/// elsewhere and finished no game, it is taken to fail here too.
fn deny_walk_overs(teams: usize, meetings: &mut [Meeting]) {
    let (mut has_finished, mut failures) = (vec![false; teams], vec![None; teams]);
    for meeting in meetings.iter() {
        for (own, team) in meeting.teams.into_iter().enumerate() {
            match &meeting.outcome {
                GameResult::Played(_) => has_finished[team] = true,
                GameResult::Forfeited(reasons) if failures[team].is_none() => failures[team].clone_from(&reasons[own]),
                _ => {}
            }
        }
    }
    for meeting in meetings {
        let GameResult::Forfeited(reasons) = &mut meeting.outcome else { continue };
        for (reason, team) in reasons.iter_mut().zip(meeting.teams) {
            if reason.is_none() && !has_finished[team] {
                reason.clone_from(&failures[team]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_then_goals_rank_the_teams_and_a_team_that_never_starts_gets_no_walk_over() {
        let member = |label: &str| Member { label: label.into(), folder: label.into(), entrant: Err(String::new()) };
        let fails = |reason: &str| GameResult::Forfeited([Some(reason.into()), None]);
        let games = [
            ([0, 1], GameResult::Played([1, 0])),
            ([1, 2], GameResult::Played([4, 0])),
            ([2, 0], GameResult::Played([2, 1])),
            ([2, 0], GameResult::Invalid("no server".into())),
            ([3, 4], fails("d fell")),
            ([4, 0], fails("e fell")),
            ([3, 1], fails("d fell")),
            ([3, 2], fails("d fell")),
        ];
        let meetings = games.map(|(teams, outcome)| Meeting { number: None, seed: 0, teams, outcome, replay: None });
        let standings = Standings::new(&["a", "b", "c", "d", "e"].map(member), meetings.into(), 1, 0);
        let table: Vec<_> = standings
            .rows
            .iter()
            .map(|row| (row.rank, &*row.team, row.played(), row.points(), row.forfeited))
            .collect();
        assert_eq!(
            table,
            [(1, "b", 3, 6, 0), (2, "a", 3, 6, 0), (3, "c", 3, 6, 0), (4, "e", 2, 0, 2), (5, "d", 3, 0, 3)]
        );
        assert!((standings.rows[0].rating.unwrap().mean - 1.0).abs() < 1e-9 && standings.rows[3].rating.is_none());
        assert_eq!((standings.meetings[0].teams, standings.invalid_games()), ([1, 0], 1));
    }
}

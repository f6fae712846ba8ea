//! Our own players and coach, as the agents of an in-process match.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::Context;
use rand::{Rng, SeedableRng};

use super::Entrant;
use super::conditions::DEFAULT_OPTIONS;
use super::trial::{Keep, derived_seed};
use crate::server::{CoachAgent, Lineup, LogWriter, Match, Observer, PlayerAgent, Settings};
use crate::soccer::gamelog::Frame;
use crate::soccer::physics::Random;
use crate::soccer::protocol::{CoachCommand, Commands, Message};
use crate::team::coach::Coach;
use crate::team::files::{Choice, Error, Team};
use crate::team::player::{Player, Setup};
use crate::team::trace::{Tracer, folder_beside};
use crate::text::Problem;

impl PlayerAgent for Player {
    fn receive(&mut self, message: &Message) {
        Player::receive(self, message);
    }

    fn decide(&mut self) -> Commands {
        Player::decide(self)
    }
}

impl CoachAgent for Coach {
    fn receive(&mut self, message: &Message) {
        Coach::receive(self, message);
    }

    fn decide(&mut self) -> Vec<CoachCommand> {
        Coach::decide(self)
    }

    fn duplicate(&self) -> Box<dyn CoachAgent> {
        Box::new(self.clone())
    }
}

impl Lineup<Player> {
    /// Side `index` of the match with this `seed`, where the left is 0.
    pub(super) fn on_side(index: usize, team: &Arc<Team>, name: &str, seed: u64) -> Self {
        Self::of(team, name, derived_seed(seed, "team", index as u64))
    }

    /// All of a team's agents. Give the two teams of a match different seeds.
    pub(crate) fn of(team: &Arc<Team>, name: &str, seed: u64) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let player =
            |number| Player::new(Arc::clone(team), Setup { number, seed: random.random(), has_two_leg_dash: true });
        Self {
            name: name.to_owned(),
            players: (1..=11).map(player).collect(),
            coach: Some(Box::new(Coach::new(Arc::clone(team)))),
        }
    }
}

impl Entrant {
    /// The team, ready to play in process.
    pub(crate) fn team(&self) -> anyhow::Result<Arc<Team>> {
        if let Some(team) = self.loaded.get() {
            return Ok(Arc::clone(team));
        }
        let files = self.files().with_context(|| format!("{} is a foreign team", self.name()))?;
        let team = Team::from_files(files)?;
        Ok(Arc::clone(self.loaded.get_or_init(|| Arc::new(team))))
    }
}

/// Plays one match on the embedded server, without extra time, and gives the goals of `left` and `right`.
///
/// A team is its folder, or `builtin`. The same `seed` gives the same match. Each of `options` is a setting of
/// rcssserver's, such as `server::half_time=60`.
///
/// # Errors
/// If a team's files have a mistake, or an option is not one that the embedded server takes.
pub fn play_match(
    left: impl AsRef<Path>,
    right: impl AsRef<Path>,
    seed: u64,
    options: &[&str],
) -> Result<[u32; 2], Error> {
    let options = DEFAULT_OPTIONS.iter().chain(options);
    let settings = Settings::with(options).map_err(|error| Problem::in_file("options", error.to_string()))?;
    let load = |team: &Path| Choice::resolve(Some(team)).load().map(Arc::new);
    let teams = [load(left.as_ref())?, load(right.as_ref())?];
    let lineups = [0, 1].map(|side| Lineup::on_side(side, &teams[side], ["Left", "Right"][side], seed));
    let mut game = Match::new(&settings, seed, lineups);
    while game.step() {}
    Ok(game.stadium().scoreline().goals)
}

/// The observer that writes what is to be kept of a match: its logs, and the traces of the players in process.
pub(super) struct Records {
    recorder: Option<LogWriter>,
    /// By slot, or none.
    tracers: Vec<Tracer>,
}

impl Records {
    pub(super) fn new(game: &mut Match<Player>, stem: &Path, keep: Keep) -> anyhow::Result<Self> {
        let mut recorder = keep.logs.then(|| LogWriter::create(stem, game.stadium())).transpose()?;
        if let Some(recorder) = &mut recorder
            && !game.is_in_process()
        {
            recorder.start = SystemTime::now();
        }
        let mut tracers = Vec::new();
        for (side, number) in (0..if keep.traces { 22 } else { 0 }).map(Frame::identity) {
            game.agent_mut(side, number).into_iter().for_each(Player::explain_itself);
            tracers.push(Tracer::new(folder_beside(stem))?);
        }
        Ok(Self { recorder, tracers })
    }

    pub(super) fn finish(mut self, game: &Match<Player>) -> anyhow::Result<()> {
        self.tracers.iter_mut().try_for_each(Tracer::finish)?;
        self.recorder.map_or(Ok(()), |recorder| recorder.finish(game))
    }
}

impl Observer<Player> for Records {
    fn observe(&mut self, game: &Match<Player>) -> anyhow::Result<()> {
        for (side, number, commands) in game.commands() {
            let tracer = Frame::index(side, number).and_then(|slot| self.tracers.get_mut(slot));
            tracer.zip(game.agent(side, number)).map(|(tracer, player)| tracer.record(player, commands)).transpose()?;
        }
        self.recorder.observe(game)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::server::Event;
    use crate::soccer::protocol::{PlayMode, Side};

    #[test]
    fn a_clone_at_any_cycle_plays_on_to_the_same_log() {
        let team = Arc::new(Team::builtin().unwrap());
        let options = "half_time=3 kick_off_wait=4 nr_extra_halfs=0 pen_nr_kicks=1 pen_max_extra_kicks=0 pen_setup_wait=3 pen_taken_wait=5";
        let settings = Settings::with(options.split(' ').map(|option| format!("server::{option}"))).unwrap();
        let mut game = Match::new(&settings, 4, [Lineup::on_side(0, &team, "A", 4), Lineup::on_side(1, &team, "B", 4)]);
        // All that the two logs are written from.
        let record = |game: &Match<Player>| {
            let commands = (game.commands().collect::<Vec<_>>(), game.coach_commands().collect::<Vec<_>>());
            (game.stadium().frame(), format!("{:?} {commands:?}", game.events()))
        };
        let (mut clones, mut goes_on) = (Vec::new(), true);
        while goes_on {
            // A clone is made in every cycle. Each is followed for three, but every twentieth to the end.
            clones.push((game.clone(), if game.stadium().clock.time % 20 == 10 { u32::MAX } else { 3 }));
            goes_on = game.step();
            clones.retain_mut(|(clone, cycles_left)| {
                assert_eq!((clone.step(), record(clone)), (goes_on, record(&game)));
                *cycles_left -= 1;
                *cycles_left > 0
            });
        }
        assert!(game.stadium().scoreline().penalties.is_some() && clones.len() > 3);
    }

    #[test]
    fn players_know_their_necks_better_than_the_truncated_reading() {
        let team = Arc::new(Team::builtin().unwrap());
        let settings = Settings::with(["server::kick_off_wait=5"]).unwrap();
        let mut game = Match::new(&settings, 4, [Lineup::of(&team, "left", 4), Lineup::of(&team, "right", !4)]);
        for _ in 0..100 {
            game.step();
            for player in &game.stadium().players {
                let believed = game.agent(player.side, player.number).unwrap().world().me.neck.degrees();
                assert!((believed - player.neck_degrees()).abs() < 1e-6, "{believed} for {}", player.neck_degrees());
            }
        }
    }

    #[test]
    fn a_drawn_match_is_settled_by_a_shoot_out_without_a_foul() {
        let team = Arc::new(Team::builtin().unwrap());
        let settings = Settings::with(["server::half_time=1", "server::extra_half_time=1"]).unwrap();
        let mut game = Match::new(&settings, 4, [Lineup::of(&team, "left", 4), Lineup::of(&team, "right", !4)]);
        let mut may_be_saved = None;
        while game.step() {
            // The referee calls a save with the feet a foul by the taker. No other is allowed.
            let allowed = may_be_saved.map(|taker| format!("penalty_foul_{taker}"));
            let is_foul = |event: &Event| matches!(event, Event::Call(call) if call.to_string().starts_with("penalty_foul") && Some(call.to_string()) != allowed);
            assert!(!game.events().iter().any(|(_, event)| is_foul(event)), "{:?}", game.events());
            let stadium = game.stadium();
            let is_saving = |taker: &Side| {
                let goalie = &stadium.players[11 * taker.other().index()];
                stadium.mode == PlayMode::PenaltyTaken(*taker)
                    && goalie.position().distance(stadium.ball.position) < 2.4
            };
            may_be_saved = Side::BOTH.into_iter().find(is_saving);
        }
        let [left, right] = game.stadium().scoreline().penalties.unwrap();
        assert!(left != right, "{left}-{right}");
        assert!(game.agent(Side::Left, 1).unwrap().is_finished());
    }
}

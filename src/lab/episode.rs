//! A match or a drill's run in which some players are learners, played from one of their choices to the next.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};

use super::Entrant;
use super::conditions::DEFAULT_OPTIONS;
use super::drill::{Drill, SteppedRun};
use crate::server::{Lineup, LogWriter, Match, Observer, Settings};
use crate::soccer::protocol::Side;
use crate::team::files::Team;
use crate::team::player::{Action, Observation, Player, Waking};

const SIDE_NAMES: [&str; 2] = ["left", "right"];
const BODY_NAMES: [&str; 7] = ["Playing", "X", "Y", "Velocity_X", "Velocity_Y", "Body_Degrees", "Stamina"];

/// What is played, and who learns. Pairs are `[left, right]`, and in a drill the left team is "us".
#[derive(Clone, Debug)]
pub struct Setting {
    /// Each is `builtin` or a team's folder.
    pub teams: [PathBuf; 2],
    /// A drill's file, or nothing for a match.
    pub drill: Option<PathBuf>,
    /// The shirts that learn, or nothing for all that play.
    pub learners: [Option<Vec<i64>>; 2],
    /// In which cycles they are asked.
    pub waking: Waking,
    /// How much of each change in the ball's worth is added to the rewards.
    pub shaping: f64,
    /// A match's settings, such as `server::half_time=60`.
    pub server_options: Vec<String>,
}

/// A setting that has been read and checked. It makes any number of episodes.
pub struct Scenario {
    teams: [Arc<Team>; 2],
    drill: Option<Arc<Drill>>,
    settings: Settings,
    learners: Vec<(Side, u8)>,
    waking: Waking,
    shaping: f64,
}

impl Scenario {
    /// # Errors
    /// If a file has a mistake, or a learner does not play.
    pub fn new(setting: &Setting) -> anyhow::Result<Self> {
        let [left, right] = setting.teams.each_ref().map(|team| {
            let loaded = Entrant::resolve(Some(team.as_os_str()))?;
            ensure!(
                loaded.files().is_some(),
                "{} is a foreign team, and only abc2's own can wait for a learner",
                team.display()
            );
            loaded.team()
        });
        let drill = setting.drill.as_deref().map(Drill::load).transpose()?.map(|(drill, _)| Arc::new(drill));
        ensure!(
            drill.is_none() || setting.server_options.is_empty(),
            "a drill takes its server options from its file, under `* Server options`"
        );
        ensure!(setting.shaping.is_finite(), "the shaping must be a finite number");
        let options = DEFAULT_OPTIONS.into_iter().chain(setting.server_options.iter().map(String::as_str));
        let mut learners = Vec::new();
        for (side, wanted) in Side::BOTH.into_iter().zip(&setting.learners) {
            let playing: Vec<u8> =
                (1..=11).filter(|number| drill.as_ref().is_none_or(|it| it.fields(side, *number))).collect();
            let all = || playing.iter().copied().map(i64::from).collect();
            for wanted in wanted.clone().unwrap_or_else(all) {
                let (team, number) = (SIDE_NAMES[side.index()], playing.iter().find(|it| i64::from(**it) == wanted));
                let number =
                    *number.with_context(|| format!("the {team} team has no {wanted}; its shirts are {playing:?}"))?;
                ensure!(!learners.contains(&(side, number)), "the {team} team's {number} is named twice");
                learners.push((side, number));
            }
        }
        ensure!(!learners.is_empty(), "nobody learns: name at least one shirt");
        let (teams, settings) = ([left?, right?], Settings::with(options)?);
        Ok(Self { teams, drill, settings, learners, waking: setting.waking, shaping: setting.shaping })
    }

    /// Such as `left_9`. Observations, actions and rewards are in this order.
    pub fn learner_names(&self) -> Vec<String> {
        self.learners.iter().map(|(side, number)| format!("{}_{number}", SIDE_NAMES[side.index()])).collect()
    }
}

/// A seed and the learners' actions fix it.
pub struct Episode {
    scenario: Arc<Scenario>,
    seed: u64,
    game: Match<Player>,
    run: Option<SteppedRun>,
    /// A drill may be played on the other wing, by the twins of the file's numbers.
    shirts: Vec<(Side, u8)>,
    actions: Vec<Vec<Action>>,
    ending: Option<(String, bool)>,
    /// To the left team: what the last player on the ball expected of it, and all that the episode has earned.
    ball_worth: f64,
    earnings: f64,
    log: Option<LogWriter>,
}

impl Episode {
    /// Plays up to the first cycle, whether or not a learner is awake in it.
    pub fn new(scenario: &Arc<Scenario>, seed: u64) -> Self {
        let (run, mut game) = match &scenario.drill {
            Some(drill) => {
                let (run, game) = SteppedRun::new(drill, &scenario.teams, seed);
                (Some(run), game)
            }
            None => {
                let lineup = |side: usize| Lineup::on_side(side, &scenario.teams[side], ["Left", "Right"][side], seed);
                (None, Match::new(&scenario.settings, seed, [0, 1].map(lineup)))
            }
        };
        let shirt = |&(side, number): &(Side, u8)| (side, run.as_ref().map_or(number, |run| run.shirt(side, number)));
        let shirts: Vec<_> = scenario.learners.iter().map(shirt).collect();
        for &(side, number) in &shirts {
            game.agent_mut(side, number).into_iter().for_each(|player| player.learn_when(scenario.waking));
        }
        let (scenario, actions) = (scenario.clone(), Vec::new());
        let mut episode = Self {
            scenario,
            seed,
            game,
            run,
            shirts,
            actions,
            ending: None,
            ball_worth: 0.0,
            earnings: 0.0,
            log: None,
        };
        episode.play_a_cycle();
        episode.earnings = episode.earned();
        episode
    }

    fn play_a_cycle(&mut self) {
        let goes_on = self.game.step();
        let [left, right] = self.goals();
        let result = || (["lost", "drawn", "won"][(left.cmp(&right) as i8 + 1) as usize].to_owned(), false);
        self.ending = self.run.as_mut().and_then(|run| run.ending(&self.game)).or_else(|| (!goes_on).then(result));
        let worths = self.game.commands().filter_map(|(side, number, _)| {
            self.game.agent(side, number)?.ball_worth().map(|worth| side.sign() * worth)
        });
        self.ball_worth = worths.reduce(|one, other| one + other).unwrap_or(self.ball_worth);
    }

    fn earned(&self) -> f64 {
        let [left, right] = self.goals().map(f64::from);
        let is_success = self.ending.as_ref().is_some_and(|(_, is_success)| *is_success);
        let shaping = if self.ending.is_none() { self.scenario.shaping * self.ball_worth } else { 0.0 };
        shaping + if self.run.is_some() { f64::from(is_success) } else { left - right }
    }

    fn learners(&self) -> impl Iterator<Item = &Player> {
        self.shirts.iter().filter_map(|&(side, number)| self.game.agent(side, number))
    }

    /// Carries out an action for each learner, plays until one is awake or the episode ends, and gives their rewards.
    ///
    /// # Errors
    /// If the episode has ended, or the actions are too few or too many.
    pub fn step(&mut self, actions: &[Action]) -> anyhow::Result<Vec<f64>> {
        ensure!(self.ending.is_none(), "the episode has ended; reset it");
        ensure!(actions.len() == self.shirts.len(), "{} actions for {} learners", actions.len(), self.shirts.len());
        for (&(side, number), action) in self.shirts.iter().zip(actions) {
            self.game.revise(side, number, |player| player.act(*action));
        }
        self.actions.push(actions.into());
        loop {
            self.log.observe(&self.game)?;
            self.play_a_cycle();
            if self.ending.is_some() || self.learners().any(Player::is_awake) {
                break;
            }
        }
        let reward = self.earned() - self.earnings;
        self.earnings += reward;
        Ok(self.shirts.iter().map(|(side, _)| side.sign() * reward + 0.0).collect())
    }

    /// What each learner believes.
    pub fn observations(&self) -> impl Iterator<Item = Observation> {
        self.learners().map(Player::observation)
    }

    /// Once it is over: a drill's ending, or whether the left team has `won`, `drawn` or `lost`.
    pub fn outcome(&self) -> Option<&str> {
        self.ending.as_ref().map(|(name, _)| name.as_str())
    }

    /// The left team's, and the right's.
    pub fn goals(&self) -> [u32; 2] {
        self.game.stadium().scoreline().goals
    }

    /// Of the numbers in [`Self::state`].
    pub fn state_names() -> Vec<String> {
        let players = ["Left", "Right"].into_iter().flat_map(|team| (1..=11).map(move |number| (team, number)));
        let players = players.flat_map(|(team, number)| BODY_NAMES.map(|name| format!("{team}_{number}_{name}")));
        let ball = ["Time", "Ball_X", "Ball_Y", "Ball_Velocity_X", "Ball_Velocity_Y"];
        ball.map(String::from).into_iter().chain(players).collect()
    }

    /// The truth, as the left team has it. No player knows it.
    pub fn state(&self) -> Vec<f32> {
        let (frame, full) = (self.game.stadium().frame(), self.game.stadium().settings.server.stamina_max);
        let ball = [frame.moment.time.into(), frame.ball.x, frame.ball.y, frame.ball_velocity.x, frame.ball_velocity.y];
        let players = frame.players.iter().flat_map(|it| {
            let body =
                [1.0, it.position.x, it.position.y, it.velocity.x, it.velocity.y, it.body_degrees, it.stamina / full];
            if it.is_playing() { body } else { [0.0; BODY_NAMES.len()] }
        });
        ball.into_iter().chain(players).map(|number| number as f32).collect()
    }

    /// Plays the episode so far once more, and writes its logs at `stem`.
    pub(crate) fn write_logs(&self, stem: &Path) -> anyhow::Result<()> {
        let mut again = Self::new(&self.scenario, self.seed);
        again.log = Some(LogWriter::create(stem, again.game.stadium())?);
        self.actions.iter().try_for_each(|actions| again.step(actions).map(drop))?;
        again.log.observe(&again.game)?;
        again.log.map_or(Ok(()), |log| log.finish(&again.game))
    }
}

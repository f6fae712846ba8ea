use super::{Act, Agenda, Content, Context, Definition, Error, Message, Outcome, Skill};
use crate::fuzzing::fuzz_text;

const SKILLS: [&str; 6] = ["Goal", "Left", "Right", "Step", "Help", "Foreign"];
const GOAL: usize = 0;
const LEFT: usize = 1;
const RIGHT: usize = 2;
const STEP: usize = 3;
const HELP: usize = 4;
const FOREIGN: usize = 5;

const ADL: &str = "* Initial parameters\n1 2 90 3 test agent\n* Skills\nStep 0.1\nLeft 0.5 Step\nRight 0.6 Step\n\
                   Help 0.9 Step\nGoal 1 Left Right\n* Initial Skill\nGoal\n\
                   * Skills of team-mates\nFirst, second mate, 3: Help\n* Heuristic definition\nrules";
const HEADER: &str = "* Inputs\n{ Found, Help.Ready  Yes 0.5 1 1 1 }\n{ Help.Age, Right.Age, Step.Called  Two 2 2 9 9 }\n\
                      { Help.Requester  Third 3 3 3 3 }\n{ Right.Priority  High 0.55 0.6 1 1 }\n\
                      * Outputs\n{ Left, Right, Step  Up 0 1 1 2 }\n\
                      { Help.Purge, Right.Purge, Help.Refuse  Yes 0 1 1 2  No -2 -1 -1 0 }\n* Rules\n";

#[derive(Default)]
struct World {
    ready: Vec<usize>,
    asked: Vec<usize>,
    /// What `Help` publishes: the payload that it was last asked about.
    found: f64,
    news: Vec<(u8, i32)>,
    bid: Option<f64>,
    executed_with: Option<i32>,
    inserts_help: bool,
}

impl Context for World {
    type Payload = i32;

    fn input(&mut self, _input: usize) -> f64 {
        self.found
    }

    fn inform(&mut self, sender: u8, information: i32) {
        self.news.push((sender, information));
    }
}

#[derive(Clone, Copy)]
struct Scripted;

impl Skill<World> for Scripted {
    fn ready(&mut self, world: &mut World, act: &Act<i32>) -> bool {
        world.asked.push(act.skill);
        if act.skill == HELP {
            world.found = act.payload.unwrap_or(0).into();
        }
        world.ready.contains(&act.skill)
    }

    fn execute(&mut self, world: &mut World, act: &Act<i32>, agenda: &mut Agenda<i32>) {
        world.executed_with = act.payload;
        if std::mem::take(&mut world.inserts_help) {
            assert!(agenda.insert(HELP, Some(7), 2));
        }
    }

    fn bid(&mut self, world: &mut World, _payload: Option<i32>) -> Option<f64> {
        world.bid
    }

    fn request_lifetime(&self) -> u64 {
        4
    }
}

struct Agent {
    agenda: Agenda<i32>,
    world: World,
    now: u64,
}

fn define(adl: &str, rules: &str) -> Result<Definition, Error> {
    Definition::from_files("adl", &[("adl", adl), ("rules", &format!("{HEADER}{rules}"))], &SKILLS, &["Found"])
}

impl Agent {
    fn new(number: u8, rules: &str, ready: &[usize]) -> Self {
        Self::of(&define(ADL, rules).unwrap(), number, ready)
    }

    fn of(definition: &Definition, number: u8, ready: &[usize]) -> Self {
        let agenda = Agenda::new(definition, number, &[(1, "first"), (2, "Second_Mate"), (3, "third"), (4, "fourth")]);
        Self { agenda, world: World { ready: ready.into(), ..World::default() }, now: 0 }
    }

    fn cycle(&mut self) -> Option<usize> {
        self.now += 1;
        self.world.asked.clear();
        self.agenda.cycle(self.now, &mut [Scripted; SKILLS.len()], &mut self.world)
    }

    fn winners<const CYCLES: usize>(&mut self) -> [usize; CYCLES] {
        std::array::from_fn(|_| self.cycle().expect("an act is ready"))
    }

    fn act(&self, skill: usize) -> Option<&Act<i32>> {
        self.agenda.acts().find(|act| act.skill == skill)
    }

    fn hear_request(&mut self, sender: u8, skill: usize, payload: i32) {
        self.agenda.receive(Message::new(sender, None, Content::Request { skill, payload: Some(payload) }));
    }

    fn speech(&self) -> Vec<(&str, Outcome)> {
        self.agenda.speech().map(|speech| (speech.name(), speech.outcome)).collect()
    }
}

#[test]
fn needs_expand_within_one_cycle_and_each_skill_is_asked_once() {
    let mut agent = Agent::new(1, "", &[STEP]);
    assert_eq!(agent.cycle(), Some(STEP));
    assert_eq!(agent.world.asked, [GOAL, RIGHT, LEFT, STEP]);
    let acts: Vec<_> = agent.agenda.acts().map(|act| (act.skill, act.called, act.is_expanded, act.weight)).collect();
    assert_eq!(
        acts,
        [(GOAL, 1, true, None), (RIGHT, 1, true, None), (LEFT, 1, true, None), (STEP, 2, false, Some(0.1))]
    );
    agent.world.ready.clear();
    assert_eq!((agent.cycle(), agent.agenda.winner()), (None, None));
}

#[test]
fn needs_stay_as_rivals_once_the_act_that_needs_them_is_ready() {
    let mut agent = Agent::new(1, "if Found is Yes => Step is Up", &[STEP]);
    agent.cycle();
    agent.world.ready = vec![STEP, LEFT, RIGHT];
    assert_eq!(agent.cycle(), Some(RIGHT));
    agent.world.found = 1.0;
    assert_eq!(agent.cycle(), Some(STEP));
    assert_eq!(agent.agenda.winner().map(|act| (act.time, act.weight)), Some((1, Some(1.1))));
}

#[test]
fn rules_read_priority_age_and_called() {
    let rule = "if Right.Age is Two & Right.Priority is High => Left is Up";
    assert_eq!(Agent::new(1, rule, &[LEFT, RIGHT]).winners(), [RIGHT, RIGHT, LEFT]);
    let mut agent = Agent::new(1, "if Step.Called is Two => Step is Up", &[STEP, RIGHT]);
    assert_eq!(agent.cycle(), Some(RIGHT));
    agent.agenda.insert(HELP, None, 1);
    assert_eq!(agent.winners(), [STEP, RIGHT]);
}

#[test]
fn only_the_rules_of_ready_acts_are_evaluated() {
    let mut agent = Agent::new(1, "if Found is Yes => Left is Up", &[RIGHT]);
    agent.cycle();
    assert_eq!(agent.agenda.evaluator().inputs_read().count(), 0);
}

#[test]
fn an_inserted_act_lives_as_long_as_it_was_given() {
    let mut agent = Agent::new(1, "", &[LEFT, RIGHT, HELP]);
    agent.world.inserts_help = true;
    assert_eq!(agent.winners(), [RIGHT, HELP, HELP]);
    assert_eq!(agent.world.executed_with, Some(7));
    assert_eq!(agent.cycle(), Some(RIGHT));
    agent.agenda.insert(HELP, None, u64::MAX);
    assert_eq!(agent.winners(), [HELP, HELP]);
    agent.agenda.withdraw(HELP);
    assert_eq!(agent.cycle(), Some(RIGHT));
    assert!(!agent.agenda.insert(FOREIGN, None, 1));
}

#[test]
fn an_act_takes_its_needs_with_it_when_it_leaves() {
    let mut agent = Agent::new(1, "", &[LEFT, RIGHT]);
    agent.agenda.insert(HELP, None, 1);
    agent.cycle();
    assert_eq!(agent.act(STEP).map(|act| act.called), Some(1));
    agent.cycle();
    assert_eq!((agent.act(HELP), agent.act(STEP)), (None, None));
}

#[test]
fn a_purged_request_is_gone_for_good() {
    let mut agent = Agent::new(1, "if Help.Age is Two => Help.Purge is Yes", &[LEFT, RIGHT, HELP]);
    agent.hear_request(2, HELP, 0);
    assert_eq!(agent.winners(), [HELP, HELP, RIGHT]);
    assert!(agent.act(HELP).is_some_and(|act| act.is_purged));
    assert_eq!((agent.cycle(), agent.act(HELP)), (Some(RIGHT), None));
}

#[test]
fn a_purged_need_drops_its_own_needs_and_returns_as_new() {
    let mut agent = Agent::new(1, "if Found is Yes => Right.Purge is Yes & Step is Up", &[LEFT, STEP]);
    agent.cycle();
    agent.world.found = 1.0;
    assert_eq!((agent.cycle(), agent.act(STEP)), (Some(LEFT), None));
    agent.world.found = 0.0;
    agent.cycle();
    assert_eq!([RIGHT, STEP].map(|skill| agent.act(skill).map(|act| act.time)), [Some(3); 2]);
}

#[test]
fn speech_acts_cost_no_cycle_and_a_request_expires() {
    let (mut asker, mut helper) = (Agent::new(1, "", &[RIGHT]), Agent::new(2, "", &[RIGHT, HELP]));
    assert_eq!(asker.agenda.who_can(HELP), [2, 3]);
    assert!(!asker.agenda.request(4, HELP, None) && !asker.agenda.request(2, LEFT, None));
    assert!(asker.agenda.request(2, HELP, Some(4)) && asker.agenda.request(2, HELP, Some(5)));
    assert!(asker.agenda.request(3, HELP, Some(6)));
    asker.agenda.supply_information(None, 42);
    while let Some(message) = asker.agenda.next_message() {
        helper.agenda.receive(message);
    }
    assert_eq!(asker.speech(), ["REQUEST", "REQUEST", "SUPPLY_INFO"].map(|name| (name, Outcome::Sent)));
    assert_eq!(helper.cycle(), Some(HELP));
    assert_eq!(helper.speech(), ["INFORMED", "REQUESTED"].map(|name| (name, Outcome::Accepted)));
    assert_eq!((helper.world.executed_with, &helper.world.news[..]), (Some(5), &[(1, 42)][..]));
    assert_eq!(helper.winners(), [HELP, HELP, HELP, RIGHT]);
}

#[test]
fn a_message_that_is_not_sent_in_time_expires() {
    let mut agent = Agent::new(1, "", &[]);
    agent.agenda.set_message_lifetime(1);
    agent.agenda.request(2, HELP, None);
    agent.cycle();
    assert_eq!((agent.agenda.next_message(), agent.speech()), (None, vec![("REQUEST", Outcome::Expired)]));
}

#[test]
fn rules_refuse_by_sender_and_by_what_the_skill_finds() {
    let rule = "if Help.Requester is Third or Found is Yes or Help.Ready is not Yes => Help.Refuse is Yes";
    let mut agent = Agent::new(1, rule, &[RIGHT, HELP]);
    for (sender, payload) in [(3, 0), (2, 1)] {
        agent.hear_request(sender, HELP, payload);
        assert_eq!((agent.cycle(), agent.act(HELP)), (Some(RIGHT), None));
        assert_eq!(agent.speech(), [("REQUESTED", Outcome::Refused)]);
    }
    agent.hear_request(2, HELP, 5);
    assert_eq!(agent.cycle(), Some(HELP));
    assert_eq!(agent.world.asked.iter().filter(|&&skill| skill == HELP).count(), 1);
    // A refused request leaves the one accepted before it as it was.
    agent.hear_request(3, HELP, 9);
    assert_eq!(agent.cycle(), Some(HELP));
    assert_eq!((agent.world.executed_with, agent.world.found), (Some(5), 5.0));
}

#[test]
fn strange_and_excessive_messages_do_no_harm() {
    let mut agent = Agent::new(1, "", &[RIGHT]);
    for skill in [FOREIGN, usize::MAX].repeat(500) {
        agent.hear_request(2, skill, 0);
        agent.agenda.receive(Message::new(2, None, Content::Bid { skill, value: f64::NAN }));
        agent.agenda.receive(Message::new(2, None, Content::Announcement { skill, payload: None, cycles_left: 9 }));
    }
    assert_eq!(agent.cycle(), Some(RIGHT));
    assert_eq!(agent.agenda.speech().filter(|speech| speech.outcome == Outcome::Ignored).count(), 64);
}

/// Agent 1 announces. Returns who ends up doing the task.
fn run_contract(bids: [Option<f64>; 4], rules: &str, deadline: u64) -> Vec<u8> {
    let mut agents = [1, 2, 3, 4].map(|number| Agent::new(number, rules, &[RIGHT, HELP]));
    agents.iter_mut().zip(bids).for_each(|(agent, bid)| agent.world.bid = bid);
    agents[2].world.found = 1.0;
    assert!(agents[0].agenda.announce(HELP, Some(8), deadline) && !agents[0].agenda.announce(HELP, None, deadline));
    for _ in 0..4 {
        let messages: Vec<_> = agents.iter_mut().filter_map(|agent| agent.agenda.next_message()).collect();
        for agent in &mut agents {
            messages.iter().for_each(|&message| agent.agenda.receive(message));
            assert!(agent.cycle().is_some());
        }
    }
    (1..).zip(agents).filter(|(_, agent)| agent.world.executed_with == Some(8)).map(|(number, _)| number).collect()
}

#[test]
fn the_contract_goes_to_the_best_listed_bidder_that_is_in_time() {
    let bids = [1.0, 2.0, 3.0, 4.0].map(Some);
    assert_eq!(run_contract(bids, "", 2), [3], "4 is not in the yellow pages");
    assert_eq!(run_contract(bids, "", 1), [1], "the other bids come too late");
    assert_eq!(run_contract(bids, "if Found is Yes => Help.Refuse is Yes", 2), [2], "3 refuses");
    assert_eq!(run_contract([None, Some(2.0), Some(2.0), None], "", 3), [2], "a tie goes to the lower number");
    assert!(run_contract([None; 4], "", 2).is_empty());
}

#[test]
fn each_slip_in_a_definition_has_a_message_that_names_it() {
    for (right, wrong, message) in [
        ("Step 0.1", "Step 0.1 Goal", "skills need each other in a cycle: Step -> Goal -> Left -> Step"),
        ("Step 0.1", "Step 0.1 Step", "in a cycle: Step -> Step"),
        ("Left Right", "Left Rihgt", "adl:8: error: there is no skill called `Rihgt`; did you mean `Right`?"),
        ("Left Right", "Left Foreign", "`Foreign` has no line of its own"),
        ("Step 0.1", "Step", "adl:4: error: expected a skill, its priority"),
        ("Step 0.1", "Step 0,1", "could be one number or several"),
        ("90 3 test", "90 test", "expected x, y, orientation, tolerance and a name"),
        ("* Initial Skill\nGoal\n", "", "`* Initial Skill` is missing"),
        ("3: Help", "3 Help", "expected a team-mate, a colon and skills"),
        ("Step 0.1", &"Step 0.1\n".repeat(5000), "more lines than the limit of 5000"),
        ("\nrules", "\nrulez", "did you mean `rules`?"),
    ] {
        let error = define(&ADL.replace(right, wrong), "").unwrap_err().to_string();
        assert!(error.contains(message), "{wrong}: {error}");
    }
    let error =
        define(ADL, "* Inputs\n{ Step.Aeg, Fuond A 0 1 2 3 }\n* Outputs\n{ Step.Priority A 0 1 2 3 }").unwrap_err();
    for message in ["did you mean `Age`?", "did you mean `Found`?", "are the same output"] {
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn fuzz_adl_files() {
    fuzz_text(&[ADL], |text| match define(text, "if Step.Called is Two => Right.Purge is Yes") {
        Ok(definition) => {
            let mut agent = Agent::of(&definition, 1, &[STEP]);
            agent.hear_request(2, HELP, 0);
            assert!(agent.cycle().is_none_or(|skill| skill == STEP));
        }
        Err(error) => assert!(error.problems().iter().any(|problem| !problem.is_warning())),
    });
}

//! One robot: what it knows, and its four skills. Start here to write a skill of your own.

use abc2::agenda::{Act, Agenda, Context, Skill};

/// The names that the ADL and rule files may use. The agenda knows each by its place in these lists.
pub const SKILLS: [&str; 4] = ["Look_for_Box", "Get_Aligned", "Get_Partner", "Push_Box"];
pub const INPUTS: [&str; 1] = ["Cycles_since_Asking"];
const GET_ALIGNED: usize = 1;

const TURN_DEGREES: f64 = 30.0;
const STEP_METRES: f64 = 0.1;

/// The only thing that the robots tell each other.
#[derive(Clone, Copy, Debug)]
pub struct Aligned;

/// All that a robot knows: the paper's language L.
pub struct Robot {
    /// How far it must turn to see its light on the box.
    pub degrees_to_light: f64,
    pub metres_to_light: f64,
    pub tolerance_metres: f64,
    pub cycles_since_asking: f64,
    pub knows_partner_is_aligned: bool,
    /// Its motors' command for this cycle.
    pub is_pushing: bool,
}

impl Robot {
    fn sees_light(&self) -> bool {
        self.degrees_to_light < TURN_DEGREES
    }

    fn is_aligned(&self) -> bool {
        self.metres_to_light <= self.tolerance_metres
    }
}

impl Context for Robot {
    type Payload = Aligned;

    fn input(&mut self, input: usize) -> f64 {
        [self.cycles_since_asking][input]
    }

    fn inform(&mut self, _sender: u8, _information: Aligned) {
        self.knows_partner_is_aligned = true;
    }
}

/// In the order of [`SKILLS`].
pub fn skills() -> [Box<dyn Skill<Robot>>; 4] {
    [Box::new(LookForBox), Box::new(GetAligned), Box::new(GetPartner), Box::new(PushBox)]
}

struct LookForBox;

impl Skill<Robot> for LookForBox {
    fn ready(&mut self, robot: &mut Robot, _act: &Act<Aligned>) -> bool {
        !robot.sees_light()
    }

    fn execute(&mut self, robot: &mut Robot, _act: &Act<Aligned>, _agenda: &mut Agenda<Aligned>) {
        robot.degrees_to_light -= TURN_DEGREES;
    }
}

struct GetAligned;

impl Skill<Robot> for GetAligned {
    /// A robot that is in place already still owes a requester the news.
    fn ready(&mut self, robot: &mut Robot, act: &Act<Aligned>) -> bool {
        robot.sees_light() && (!robot.is_aligned() || act.requester.is_some())
    }

    fn execute(&mut self, robot: &mut Robot, act: &Act<Aligned>, agenda: &mut Agenda<Aligned>) {
        robot.metres_to_light = (robot.metres_to_light - STEP_METRES).max(0.0);
        if robot.is_aligned() {
            agenda.supply_information(act.requester, Aligned);
            agenda.withdraw(act.skill);
        }
    }
}

struct GetPartner;

impl Skill<Robot> for GetPartner {
    fn ready(&mut self, robot: &mut Robot, _act: &Act<Aligned>) -> bool {
        !robot.knows_partner_is_aligned
    }

    fn execute(&mut self, robot: &mut Robot, _act: &Act<Aligned>, agenda: &mut Agenda<Aligned>) {
        if let Some(&partner) = agenda.who_can(GET_ALIGNED).first() {
            agenda.request(partner, GET_ALIGNED, None);
            robot.cycles_since_asking = 0.0;
        }
    }
}

struct PushBox;

impl Skill<Robot> for PushBox {
    fn ready(&mut self, robot: &mut Robot, _act: &Act<Aligned>) -> bool {
        robot.is_aligned() && robot.knows_partner_is_aligned
    }

    fn execute(&mut self, robot: &mut Robot, _act: &Act<Aligned>, _agenda: &mut Agenda<Aligned>) {
        robot.is_pushing = true;
    }
}

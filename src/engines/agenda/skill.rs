use super::{Act, Agenda};

/// What an agent knows and acts on: the paper's language L.
pub trait Context {
    /// The small value that an act or a message can carry, such as a point.
    type Payload: Copy;

    /// The value of a rule input. It is asked for after the skills' `ready`, so it can be what a skill found.
    fn input(&mut self, input: usize) -> f64;

    /// Evaluates an INFORMED act. This happens before any skill is asked in the cycle.
    fn inform(&mut self, _sender: u8, _information: Self::Payload) {}
}

/// A reactive controller.
pub trait Skill<C: Context> {
    /// Whether the skill can be executed now. It is asked once a cycle while its act is in the agenda, so it can
    /// search here and keep the result. It is asked again only when a request for it had to be tried on the rules
    /// and was then refused or replaced.
    fn ready(&mut self, context: &mut C, act: &Act<C::Payload>) -> bool;

    /// Does one cycle's worth. Through `agenda` it can insert acts and speak.
    fn execute(&mut self, context: &mut C, act: &Act<C::Payload>, agenda: &mut Agenda<C::Payload>);

    /// How well this agent could do an announced task: the highest bid wins. By default it does not bid.
    fn bid(&mut self, _context: &mut C, _payload: Option<C::Payload>) -> Option<f64> {
        None
    }

    /// For how many cycles a request or award keeps this skill in the agenda.
    fn request_lifetime(&self) -> u64 {
        10
    }
}

impl<C: Context, S: Skill<C> + ?Sized> Skill<C> for Box<S> {
    fn ready(&mut self, context: &mut C, act: &Act<C::Payload>) -> bool {
        (**self).ready(context, act)
    }

    fn execute(&mut self, context: &mut C, act: &Act<C::Payload>, agenda: &mut Agenda<C::Payload>) {
        (**self).execute(context, act, agenda);
    }

    fn bid(&mut self, context: &mut C, payload: Option<C::Payload>) -> Option<f64> {
        (**self).bid(context, payload)
    }

    fn request_lifetime(&self) -> u64 {
        (**self).request_lifetime()
    }
}

/// A DO act, as it stood in the last cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Act<Payload> {
    /// The skill to do.
    pub skill: usize,
    /// From the ADL file.
    pub priority: f64,
    /// How many reasons it has to be here: acts that need it, and one each for being initial, inserted or requested.
    pub called: u32,
    /// The cycle in which it entered the agenda.
    pub time: u64,
    /// Whether its needs are in the agenda.
    pub is_expanded: bool,
    /// What the skill's `ready` said.
    pub is_ready: bool,
    /// Whether the rules threw it out in this cycle.
    pub is_purged: bool,
    /// Priority plus the rules' centroid. Only an act that can be chosen has one.
    pub weight: Option<f64>,
    /// The agent that asked for it.
    pub requester: Option<u8>,
    /// What came with the request, else with the insertion.
    pub payload: Option<Payload>,
}

/// A reason from outside the graph of needs for an act to be in the agenda.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hold<Payload> {
    /// The first cycle in which it no longer counts.
    pub(super) expiry: u64,
    pub(super) requester: Option<u8>,
    pub(super) payload: Option<Payload>,
}

/// The place of one of the agent's skills. Its act is in the agenda while `act.called` is above 0.
#[derive(Clone, Debug)]
pub(super) struct Slot<Payload> {
    pub(super) act: Act<Payload>,
    pub(super) is_present: bool,
    /// `ready` has answered in this cycle.
    pub(super) is_asked: bool,
    pub(super) inserted: Option<Hold<Payload>>,
    pub(super) requested: Option<Hold<Payload>>,
}

impl<Payload: Copy> Slot<Payload> {
    pub(super) fn new(skill: usize, priority: f64) -> Self {
        let act = Act {
            skill,
            priority,
            called: 0,
            time: 0,
            is_expanded: false,
            is_ready: false,
            is_purged: false,
            weight: None,
            requester: None,
            payload: None,
        };
        Self { act, is_present: false, is_asked: false, inserted: None, requested: None }
    }

    pub(super) fn begin_cycle(&mut self, now: u64) {
        self.inserted.take_if(|hold| hold.expiry <= now);
        self.requested.take_if(|hold| hold.expiry <= now);
        // A purged act that is still needed comes back as a new one.
        self.is_present &= !self.act.is_purged;
        self.is_asked = false;
        self.act.is_purged = false;
        self.act.weight = None;
    }

    pub(super) fn show_holds(&mut self) {
        self.act.requester = self.requested.and_then(|hold| hold.requester);
        let payload = |hold: Option<Hold<Payload>>| hold?.payload;
        self.act.payload = payload(self.requested).or(payload(self.inserted));
    }

    pub(super) fn leave(&mut self) {
        (self.is_present, self.is_asked) = (false, false);
        (self.act.is_expanded, self.act.is_ready, self.act.weight) = (false, false, None);
    }

    pub(super) fn purge(&mut self) {
        (self.inserted, self.requested) = (None, None);
        (self.act.is_purged, self.act.is_expanded) = (true, false);
    }
}

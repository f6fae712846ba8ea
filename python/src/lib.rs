//! The compiled half of the Python package. `package/abc2/_core.pyi` says what Python sees of it.

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use abc2::training::{Action, Episode, MOST_CANDIDATES, Observation, Policy, Scenario, Setting, Waking};
use anyhow::Context;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// No number in an observation is larger.
const BOUND: f32 = 1e4;

static FEATURE_COUNT: LazyLock<usize> = LazyLock::new(|| Observation::feature_names().len());
static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// An action as Python has checked it: a kind, and two numbers.
type Coded = (u8, f64, f64);

fn decoded((kind, first, second): Coded) -> Action {
    match kind {
        1 => Action::Dash(first, second),
        2 => Action::Turn(second),
        3 => Action::Kick(first, second),
        4 => Action::Tackle(second),
        5 => Action::Catch(second),
        6 => Action::Candidate(first as usize),
        _ => Action::Rules,
    }
}

/// Adds the count of candidates, which is -1 for a sleeper, the belief, and the candidates repeated to fill their rows.
fn flatten(observation: &Observation, numbers: &mut Vec<f32>) {
    let (start, table) = (numbers.len(), MOST_CANDIDATES * *FEATURE_COUNT);
    numbers.push(if observation.is_awake { (observation.candidates.len() / *FEATURE_COUNT) as f32 } else { -1.0 });
    numbers.extend(&observation.belief);
    let first_row = numbers.len();
    numbers.extend(&observation.candidates);
    numbers[start..].iter_mut().for_each(|number| *number = number.clamp(-BOUND, BOUND));
    while !observation.candidates.is_empty() && numbers.len() < first_row + table {
        numbers.extend_from_within(first_row..);
    }
    numbers.resize(first_row + table, 0.0);
}

fn waking(with_the_ball: bool) -> Waking {
    if with_the_ball { Waking::WithTheBall } else { Waking::Always }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn runtime_error(error: anyhow::Error) -> PyErr {
    PyRuntimeError::new_err(format!("{error:#}"))
}

#[derive(FromPyObject)]
enum Order {
    Step(Vec<Coded>),
    Reset(u64),
}

/// An episode's rewards, its outcome once it has one, and its goals.
type Progress = (Vec<f64>, Option<String>, [u32; 2]);

#[derive(Default)]
struct Slot {
    episode: Option<Episode>,
    observations: Vec<f32>,
}

impl Slot {
    fn episode(&mut self) -> anyhow::Result<&mut Episode> {
        self.episode.as_mut().context("there is no episode yet; call reset() first")
    }

    fn advance(&mut self, scenario: &Arc<Scenario>, order: Order) -> anyhow::Result<Progress> {
        let rewards = match order {
            Order::Step(actions) => self.episode()?.step(&Vec::from_iter(actions.into_iter().map(decoded)))?,
            Order::Reset(seed) => vec![0.0; self.episode.insert(Episode::new(scenario, seed)).observations().count()],
        };
        self.observations.clear();
        let observations = self.episode.iter().flat_map(Episode::observations);
        observations.for_each(|observation| flatten(&observation, &mut self.observations));
        let episode = self.episode()?;
        Ok((rewards, episode.outcome().map(String::from), episode.goals()))
    }
}

/// Episodes of one scenario. Their lock is only ever taken outside the interpreter's, so the two cannot deadlock.
#[pyclass(frozen, module = "abc2._core")]
struct Episodes {
    scenario: Arc<Scenario>,
    slots: Mutex<Vec<Slot>>,
}

impl Episodes {
    /// The threads last for one call, so a process that forks between two calls loses none.
    fn advance_all(&self, orders: Vec<Order>) -> anyhow::Result<(Vec<f32>, Vec<Progress>)> {
        let mut slots = locked(&self.slots);
        anyhow::ensure!(orders.len() == slots.len(), "{} orders for {} episodes", orders.len(), slots.len());
        let mut results = Vec::from_iter(orders.iter().map(|_| None));
        let helpers = CORES.min(orders.len()).saturating_sub(1);
        let queue = Mutex::new(slots.iter_mut().zip(orders).zip(&mut results));
        let work = || {
            let next = || locked(&queue).next();
            while let Some(((slot, order), result)) = next() {
                *result = Some(slot.advance(&self.scenario, order));
            }
        };
        std::thread::scope(|scope| {
            (0..helpers).for_each(|_| drop(scope.spawn(work)));
            work();
        });
        let observations = Vec::from_iter(slots.iter().map(|slot| &slot.observations[..])).concat();
        Ok((observations, results.into_iter().flatten().collect::<Result<_, _>>()?))
    }

    fn with<T>(&self, index: usize, read: impl FnOnce(&Episode) -> T) -> PyResult<T> {
        let mut slots = locked(&self.slots);
        let slot = slots.get_mut(index).ok_or_else(|| PyValueError::new_err(format!("there is no episode {index}")))?;
        Ok(read(slot.episode().map_err(runtime_error)?))
    }
}

#[pymethods]
impl Episodes {
    #[new]
    fn new(
        count: usize,
        teams: [PathBuf; 2],
        drill: Option<PathBuf>,
        learners: [Option<Vec<i64>>; 2],
        wakes_with_the_ball: bool,
        shaping: f64,
        server_options: Vec<String>,
    ) -> PyResult<Self> {
        let setting = Setting { teams, drill, learners, waking: waking(wakes_with_the_ball), shaping, server_options };
        let scenario = Scenario::new(&setting).map_err(|error| PyValueError::new_err(format!("{error:#}")))?;
        Ok(Self { scenario: Arc::new(scenario), slots: Mutex::new((0..count).map(|_| Slot::default()).collect()) })
    }

    fn learner_names(&self) -> Vec<String> {
        self.scenario.learner_names()
    }

    fn advance<'py>(
        &self,
        python: Python<'py>,
        orders: Vec<Order>,
    ) -> PyResult<(Bound<'py, PyByteArray>, Vec<Progress>)> {
        let (numbers, progress) = python.detach(|| self.advance_all(orders)).map_err(runtime_error)?;
        Ok((PyByteArray::new(python, bytemuck::cast_slice(&numbers)), progress))
    }

    fn state(&self, python: Python<'_>, index: usize) -> PyResult<Vec<f32>> {
        python.detach(|| self.with(index, Episode::state))
    }

    fn write_replay(&self, python: Python<'_>, index: usize, page: PathBuf) -> PyResult<()> {
        let written = python.detach(|| self.with(index, |episode| episode.write_page(&page)))?;
        written.map_err(|error| PyOSError::new_err(format!("{error:#}")))
    }
}

/// Plays on a server. An exception in `choose` takes the player off the pitch, and is then raised again.
#[pyfunction]
fn play(
    python: Python<'_>,
    arguments: Vec<OsString>,
    program: Vec<OsString>,
    learners: Vec<u8>,
    wakes_with_the_ball: bool,
    choose: Py<PyAny>,
) -> PyResult<()> {
    python.detach(|| {
        let exception = Rc::new(RefCell::new(None));
        let raised = Rc::clone(&exception);
        let choose = Box::new(move |observation| {
            let mut numbers = Vec::new();
            flatten(&observation, &mut numbers);
            let chosen = Python::attach(|python| {
                let bytes = PyByteArray::new(python, bytemuck::cast_slice(&numbers));
                choose.bind(python).call1((bytes,))?.extract::<Coded>()
            });
            chosen.map(decoded).map_err(|error| raised.replace(Some(error))).ok()
        });
        let policy = Policy { learners, waking: waking(wakes_with_the_ball), choose };
        let played = abc2::training::play_with_policy(arguments, program, policy);
        exception.take().map_or(played.map_err(runtime_error), Err)
    })
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("BELIEF_NAMES", Observation::belief_names())?;
    module.add("FEATURE_NAMES", Observation::feature_names())?;
    module.add("STATE_NAMES", Episode::state_names())?;
    module.add("MOST_CANDIDATES", MOST_CANDIDATES)?;
    module.add("BOUND", BOUND)?;
    module.add_class::<Episodes>()?;
    module.add_function(wrap_pyfunction!(play, module)?)
}

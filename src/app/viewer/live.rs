//! Shows a match while it is played, by following its log and its traces as they grow.
//!
//! That works alike on both servers and across a game's private network, and cannot disturb the match. Nor could the
//! match wait for the page: foreign players give up on a server that is silent for a few seconds.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::Html;
use axum::routing::{get, post};
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::oneshot;

use super::MatchData;
use crate::app::site::Site;
use crate::soccer::gamelog::{Frame, GameLogReader, Lines};
use crate::system;
use crate::team::trace::Trace;

const POLL: Duration = Duration::from_millis(50);
/// The page asks again as soon as it has an answer, so this sets its pace. A hidden tab's own timers would not.
const ANSWER_DELAY: Duration = Duration::from_millis(400);
/// A page that has not asked for so long has been closed.
const ABSENCE: Duration = Duration::from_secs(6);
/// A file system's clock may be behind the program's by so much.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// Serves the page until it is dropped.
pub(crate) struct LivePage {
    feed: Arc<Feed>,
    server: Option<(oneshot::Sender<()>, JoinHandle<anyhow::Result<()>>)>,
}

struct Feed {
    /// The game's own.
    folder: PathBuf,
    news: Mutex<News>,
}

struct News {
    data: MatchData,
    /// What the page is to say, once the play has ended.
    ending: Option<String>,
    is_log_read: bool,
    last_request: Instant,
}

impl LivePage {
    /// `folder` is that which the game's logs will be written in.
    pub(crate) fn open(folder: PathBuf, opens_browser: bool) -> anyhow::Result<Self> {
        let site = Site::open(0, opens_browser)?;
        let news = News { data: MatchData::default(), ending: None, is_log_read: false, last_request: Instant::now() };
        let feed = Arc::new(Feed { folder, news: news.into() });
        let (follower, state, (stop, stopped)) = (Arc::clone(&feed), Arc::clone(&feed), oneshot::channel());
        let since = SystemTime::now() - CLOCK_GRAIN;
        std::thread::spawn(move || {
            if let Err(error) = follower.follow(since) {
                tracing::warn!("the live page cannot follow the match: {error:#}");
            }
            follower.news().is_log_read = true;
        });
        // The page has a policy of its own inside it.
        let page = ([(header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'")], Html(super::replay_page(None)));
        let routes = [("", get(move || std::future::ready(page.clone()))), ("news", post(answer))];
        let thread = std::thread::spawn(move || site.serve(routes, state, async { drop(stopped.await) }));
        Ok(Self { feed, server: Some((stop, thread)) })
    }

    /// Has the page say `ending`, and waits until no page is open or the user interrupts.
    pub(crate) fn finish(self, ending: String) {
        let mut news = self.feed.news();
        (news.ending, news.last_request) = (Some(ending), Instant::now());
        drop(news);
        eprintln!("The live page stays until you close it, or press Ctrl+C here.");
        while !system::is_interrupted() && self.feed.news().last_request.elapsed() < ABSENCE {
            std::thread::sleep(POLL);
        }
    }
}

impl Drop for LivePage {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.server.take() {
            drop(stop);
            drop(thread.join());
        }
    }
}

impl Feed {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn entries(&self) -> impl Iterator<Item = PathBuf> {
        self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
    }

    fn follow(&self, since: SystemTime) -> anyhow::Result<()> {
        let is_fresh = |path: &Path| path.metadata().and_then(|file| file.modified()).is_ok_and(|time| time >= since);
        // An unfinished log has another name on each server, so it is known by what it holds.
        let is_log = |path: &Path| GameLogReader::open(path).is_ok_and(|mut log| log.next_frame().is_ok());
        let (path, file) = loop {
            // An earlier attempt's log is about to go. If it is still there at the end, the game had been played.
            let has_ended = self.news().ending.is_some();
            match self.entries().find(|path| path.is_file() && (has_ended || is_fresh(path)) && is_log(path)) {
                Some(path) => match File::open(&path) {
                    Ok(file) => break (path, file),
                    Err(error) if has_ended => return Err(error.into()),
                    Err(_) => {}
                },
                None if has_ended => return Ok(()),
                None => std::thread::sleep(POLL),
            }
        };
        let mut log = GameLogReader::new(Lines::new(path.display().to_string(), Growing(file, self))?)?;
        while let Some(frame) = log.next_frame()? {
            self.news().data.observe(frame);
        }
        Ok(())
    }

    fn answer(&self, Request { frames, chunks }: Request) -> io::Result<Value> {
        // Whether all is there is settled first, so that nothing written meanwhile is missed.
        let news = self.news();
        let ending = if news.is_log_read { news.ending.clone() } else { None };
        drop(news);
        let folder = self.entries().find(|path| path.extension().is_some_and(|extension| extension == "traces"));
        let mut traces = folder.and_then(|folder| Trace::open_all(&folder).ok()).unwrap_or_default();
        for trace in &mut traces {
            // The last chunk that the page has may have grown.
            let known = Frame::index(trace.header.side(), trace.header.number).and_then(|player| chunks.get(&player));
            trace.chunks.drain(..known.map_or(0, |count| count.saturating_sub(1).min(trace.chunks.len())));
        }
        let mut answer = self.news().data.to_json(frames, &traces)?;
        answer["ending"] = ending.into();
        Ok(answer)
    }
}

/// A file that ends only once the play has.
struct Growing<'a>(File, &'a Feed);

impl Read for Growing<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        loop {
            let has_ended = self.1.news().ending.is_some();
            match self.0.read(bytes)? {
                0 if !has_ended => std::thread::sleep(POLL),
                count => return Ok(count),
            }
        }
    }
}

/// What the page has already.
#[derive(Deserialize)]
struct Request {
    frames: usize,
    /// By player.
    chunks: BTreeMap<usize, usize>,
}

/// A page that has everything sends `null`, to say that it is still open.
async fn answer(
    State(feed): State<Arc<Feed>>,
    Json(request): Json<Option<Request>>,
) -> Result<Json<Value>, StatusCode> {
    feed.news().last_request = Instant::now();
    tokio::time::sleep(ANSWER_DELAY).await;
    let answer = tokio::task::spawn_blocking(move || request.map_or(Ok(Value::Null), |request| feed.answer(request)));
    answer.await.ok().and_then(Result::ok).map(Json).ok_or(StatusCode::INTERNAL_SERVER_ERROR)
}

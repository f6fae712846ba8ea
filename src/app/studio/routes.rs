//! What each address below the token gives. page/api.js describes the requests and their answers.

use std::sync::Arc;

use anyhow::Context;
use axum::Json;
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use include_dir::{Dir, include_dir};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Studio, board, comparison, diagnosis, folder, moment, replays, save, unsaved, words};
use crate::app::viewer;

static PAGE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/app/studio/page");
/// Every player is a process of this program, so the editor is kept gzipped, and the browser unpacks it.
const EDITOR: &[u8] = include_bytes!("vendor/codemirror.js.gz");
const EDITOR_LICENCES: &str = include_str!("vendor/LICENSES.txt");
const SCRIPT_TYPE: &str = "text/javascript; charset=utf-8";

type Shared = Arc<Studio>;

pub(super) fn all() -> Vec<(&'static str, MethodRouter<Shared>)> {
    let editor = ([(header::CONTENT_TYPE, SCRIPT_TYPE), (header::CONTENT_ENCODING, "gzip")], EDITOR);
    // Assets lie as they do in the source, so that one import serves the browser and the type checker.
    vec![
        ("", get(async || asset(&PAGE, "index.html"))),
        ("studio/page/{name}", get(async |Path(name): Path<String>| asset(&PAGE, &name))),
        ("viewer/page/{name}", get(async |Path(name): Path<String>| asset(&viewer::PAGE, &name))),
        ("studio/vendor/codemirror.js", get(move || std::future::ready(editor.clone()))),
        ("studio/vendor/LICENSES.txt", get(EDITOR_LICENCES)),
        ("replay/{*log}", get(replay)),
        ("scouting/{index}/{*page}", get(scouting)),
        ("api/words", call(words::list)),
        ("api/team", call(folder::list)),
        ("api/start", call(folder::start)),
        ("api/save", call(save::save)),
        ("api/keep", call(unsaved::keep)),
        ("api/check", call(diagnosis::check)),
        ("api/adopt", call(folder::adopt)),
        ("api/formation", call(board::formation)),
        ("api/routine", call(board::routine)),
        ("api/edit", call(board::edit)),
        ("api/moment", call(moment::decide)),
        ("api/cut", call(replays::cut)),
        ("api/replays", call(replays::list)),
        ("api/play", call(comparison::start)),
        ("api/progress", call(comparison::progress)),
        ("api/stop", call(comparison::stop)),
    ]
}

fn asset(folder: &'static Dir, name: &str) -> Response {
    let kind = match name.rsplit('.').next() {
        Some("js") => SCRIPT_TYPE,
        Some("css") => "text/css; charset=utf-8",
        _ => "text/html; charset=utf-8",
    };
    match folder.get_file(name) {
        Some(file) => ([(header::CONTENT_TYPE, kind)], file.contents()).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

/// Work that may take a while is done off the server's one thread. An error goes back as plain text.
async fn answer(work: Box<dyn FnOnce() -> anyhow::Result<Response> + Send>) -> Response {
    match tokio::task::spawn_blocking(work).await {
        Ok(Ok(response)) => response,
        Ok(Err(error)) => (StatusCode::UNPROCESSABLE_ENTITY, format!("{error:#}")).into_response(),
        Err(failure) => (StatusCode::INTERNAL_SERVER_ERROR, failure.to_string()).into_response(),
    }
}

/// All calls share one handler, which keeps the program small.
fn call<Request: DeserializeOwned + 'static>(
    work: fn(&Studio, Request) -> anyhow::Result<Value>,
) -> MethodRouter<Shared> {
    handler(Arc::new(move |studio, request| work(studio, serde_json::from_value(request)?)))
}

type Work = Arc<dyn Fn(&Studio, Value) -> anyhow::Result<Value> + Send + Sync>;

fn handler(work: Work) -> MethodRouter<Shared> {
    post(move |State(studio): State<Shared>, Json(request): Json<Value>| {
        answer(Box::new(move || Ok(Json(work(&studio, request)?).into_response())))
    })
}

async fn replay(State(studio): State<Shared>, Path(log): Path<String>) -> Response {
    // The replay page has a policy of its own inside it.
    let policy = [(header::CONTENT_SECURITY_POLICY, "frame-ancestors 'self'")];
    answer(Box::new(move || Ok((policy, Html(replays::page(&studio, &log)?)).into_response()))).await
}

async fn scouting(State(studio): State<Shared>, Path((index, page)): Path<(usize, String)>) -> Response {
    // The folder may have come from anybody, so its pages get an origin of their own, which the guard turns away.
    let policy = "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";
    answer(Box::new(move || {
        let page = studio.scoutings.get(index).context("the studio has no such scouting")?.page(&page)?;
        Ok(([(header::CONTENT_SECURITY_POLICY, policy)], Html(page)).into_response())
    }))
    .await
}
